-- Starts the language server of lrgen for .y files. Put this file into ~/.config/nvim/plugin/.
local id

local function attach(event)
  local client = id and vim.lsp.get_client_by_id(id)
  if not client or client:is_stopped() then
    local config = { name = "lrgen", cmd = { "lrgen", "lsp" }, init_options = { checkOnSave = false } }
    if vim.lsp.start then
      id = vim.lsp.start(config, { bufnr = event.buf, reuse_client = function() return false end })
    else
      id = vim.lsp.start_client(config) -- Neovim 0.7
    end
  end
  if id then
    vim.lsp.buf_attach_client(event.buf, id)
  end
end

local group = vim.api.nvim_create_augroup("lrgen", {})
-- The name counts too, because Neovim takes a .y file that starts with `#[cfg]` for one of racc.
vim.api.nvim_create_autocmd({ "BufReadPost", "BufNewFile" }, { group = group, pattern = "*.y", callback = attach })
vim.api.nvim_create_autocmd("FileType", { group = group, pattern = "yacc", callback = attach })
