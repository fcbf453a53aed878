/* Modes, tails, layout, comments, a parameter that tokens use, and typed views. */
%define api.tree.typed
%define parse.backend tables
%parse-param {count: &mut usize}
%layout NEWLINE INDENT DEDENT inside '(' ')'
%skip r"[ \n]+" r"/\*" nested("*/")
%token <usize> NAME r"[a-z]+" { *count += 1; *count }
%token OPEN r"`" -> push(quoted)
%mode quoted {
    %token TEXT r"[^`]+"
    %token CLOSE r"`" -> pop
}
%type <Vec<usize>> lines
%type <usize> line
%%
lines : line+ ;
line  : NAME ':' NEWLINE INDENT lines[body] DEDENT  { *count + $1 + $body.len() }
      | '(' OPEN TEXT CLOSE ')' NEWLINE             { 100 * $comments(@1).len() }
      ;
