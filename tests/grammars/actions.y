/* Mid-rule actions, named references, parameters and an error type. */
%{
#[derive(Debug, PartialEq)]
pub enum Problem {
    Negative(i64),
    Overflow,
}

impl core::fmt::Display for Problem {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(formatter, "{self:?}")
    }
}

fn natural(value: i64) -> Result<i64, Problem> {
    if value < 0 { Err(Problem::Negative(value)) } else { Ok(value) }
}
%}
%define api.error.type {Problem}
%parse-param {log: &mut Vec<String>, scale: i64}
%token <i64> NUM "number" r"-?[0-9]+" HEX r"0x[0-9a-f]+" { i64::from_str_radix(&$text[2..], 16)? }
%token <&'input str> NAME r"[a-z]+"
%skip r" +"
%type <Vec<i64>> list
%type <i64> item number
%%
list      : item                     { vec![$item] }
          | list ',' item            { $$.push($3); }
          | list ';' item            { match $3 { 0 => $$ = Vec::new(), 1 => {} _ => $$ = vec![$3; 2] } }
          | '#' item                 { vec![$2; 3] }
          ;
number    : NUM | HEX ;
item[out] : number                   { $out = $number * scale; }
          | '+' number[a] number[b]  { $a.checked_add($b).ok_or(Problem::Overflow)? }
          | number '!'               { $$ = 12 - $$; }
          | number '^'               { if $1 > 5 { $$ = 5; } }
          | number '~'               { if $1 == 0 { return Result::Err(Problem::Overflow); } [$1; 2][1] }
          | "nat" item[inner]        { natural($inner)? }
          | NAME number { log.push(format!("enter {} {}", $1, $2)); $2 += 1; }
            '(' <usize>{ log.len() }[depth] item ')'
                { log.push(format!("leave {} {}", $NAME, $depth)); $2 + $6 }
          ;
