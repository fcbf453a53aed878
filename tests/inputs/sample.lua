--[==[ Every form of Lua's grammar, for mutations to work on. ]==]
local Stack <const> = { size = 0, [1] = "a\z
   b\u{48}\x41\065", 'c'; n = 0x1.8p1, }
function Stack.new(...) return setmetatable({ ... }, { __index = Stack }) end
function Stack:push(value, ...)
  self[#self + 1], self.size = value, self.size + 1 -- one more
end
local function fib(n) if n < 2 then return n elseif n == 2 then return 1 else return fib(n - 1) + fib(n - 2) end end
for i = 10, 1, -1 do io.write(i // 2, " ", i % 3 ~= 0 and -i ^ 2 or ~i << 1 | i >> 2 & 3 ~ 4) end
for key, value in pairs(Stack) do
  if not value or key >= "m" then goto continue end
  print(key .. [[: ]] .. tostring(value));
  ::continue::
end
repeat local line = io.read "l" until line == nil or #line > 1e3
while true do do break end end
;(function(a, b) Stack.new():push { a * b / .5, false, nil } end)(3., 4)
return Stack, fib;
