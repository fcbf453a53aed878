/* Lists of one type that are open at the same time, and so share a stack of items. */
%token <u32> N r"[0-9]+"
%skip r" +"
%start pair nested borrowed ignored mended counted wide
%type <(Vec<u32>, Vec<u32>)> pair
%type <u32> nested item ignored
%type <Vec<u32>> borrowed wide
%type <Vec<Vec<u32>>> mended
%type <Vec<u32>> line
%type <usize> counted
%define parse.repair false
%%
pair     : N* ':' N*              { ($1, $3) } ;
nested   : item+                  { $1.iter().fold(0, |digits, item| 10 * digits + item) } ;
item     : N
         | '(' nested ')'         { $2 % 7 }
         | '[' ignored ']'        { $2 }
         ;
ignored  : item* ':' item+        { $3[0] } ;
borrowed : separated1(N, ',') { $1.reverse(); } '!' separated(N, ',')  { $1.extend($4); $1 } ;
mended   : line* ;
line     : N+ ';'                 { $1 }
         | N+ '{' mended '}'      { $1.extend($3.concat()); $1 }
         | error ';'              { Vec::new() }
         ;
counted  : '!'* ('(' ')'+)* ':'?  { $1.len() } ;
/* So many values that their names do not fit on one line of the generated file. */
wide : N*[before_the_first_colon_of_the_line] ':' N*[before_the_second_colon_of_the_line] ':' N*[before_the_third_colon_of_the_line] ':' N*[after_the_last_colon_of_the_line]
           { $after_the_last_colon_of_the_line.reverse(); [$before_the_first_colon_of_the_line, $before_the_second_colon_of_the_line, $before_the_third_colon_of_the_line, $after_the_last_colon_of_the_line].concat() }
     ;
