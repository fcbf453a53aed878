/* Rust that a scanner for C would get wrong. */
%{
const CLOSER: &str = "%}"; // %} is not the end here either
%}
%skip r" +"
%type <String> case
%token <u32> N r"[0-9]+"
%%
case : "char" N      { format!("{}{}{}{}", '}', char::from(b'{'), '\'', $2) }
     | "lifetime" N  { let text: &'static str = "{"; 'outer: { if $2 > 0 { break 'outer text.to_owned(); } '"'.to_string() } }
     | "raw" N       { format!("{}{}{}", r#"}" $1 \"#, br"\".len(), $2) }
     | "lines"       { "one {
    $1 two \
  three".to_owned() }
     | "comment" N   { /* } /* $9 */ ' " */ $2.to_string() // $7 }
                    }
     | "binding" N   { match $2 { x@1..=9 => format!("digit {x}"), y @ 10..=99 => format!("pair {y}"), _ => @2.len().to_string() } }
     | "shadow" N N  { let v2 = $3 * 10; let result = 1; $$ = (v2 + $2 + result).to_string(); }
     | "prologue"    { CLOSER.to_owned() + epilogue() }
     ;
%%
fn epilogue() -> &'static str {
    "%%
}"
}
