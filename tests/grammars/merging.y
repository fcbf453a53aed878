/* GLR: readings that are merged, left open, or told apart late. */
%{
/// It is not `Clone`.
pub struct Unique(pub String);

fn either(mut some: Vec<String>, more: Vec<String>) -> Vec<String> {
    some.extend(more);
    some
}

/// Its name is one that generated code might use.
fn first<T>(value: T, _: T) -> T {
    value
}

fn both(first: Unique, second: Unique) -> Unique {
    let (Unique(first), Unique(second)) = (first, second);
    Unique(format!("{first} or {second}"))
}
%}
%glr-parser
%define parse.max-forest 3000000
%parse-param {log: &mut Vec<String>}
%token <&'input str> N r"[0-9]"
%skip r" +"
%start sum count open unique shared late hidden middle keyword
%token NAME r"[A-Z]+"
%token <&'input str> KEY "KEY"
%fallback NAME KEY
%type <&'input str> keyword
%type <usize> dashes
%type <Vec<String>> sum middle
%type <Unique> unique shared word
%type <u128> count
%type <usize> late left right hidden
%%
sum : N  { vec![$1.to_owned()] }
    | sum '+' sum %merge <either>
          { log.push($source[@$].to_owned()); $1.iter().flat_map(|a| $3.iter().map(move |b| format!("({a}+{b})"))).collect() }
    ;

count : 'c'  { 1 }
      | count '*' count %merge <core::ops::Add::add> { $1 * $3 }
      ;

open : 'x' | open '-' open ;

unique : N 'a' 'b' %merge <both> { Unique(format!("{} ab", $1)) }
       | N a_b %merge <both> { Unique(format!("{} a_b", $1)) }
       ;
a_b    : 'a' 'b' ;

shared : word 'a' 'b' %merge <both> | word a_b %merge <both> ;
word   : N  { Unique($1.to_owned()) } ;

late  : left '<'
      | right '>'   { if $1 == 3 { Err("three")? } else { $1 } }
      ;
left  : N           { log.push("left".into()); 1 }
      | left ',' N  { $1 + 1 }
      ;
right : N           { log.push("right".into()); 1 }
      | right ',' { $1 += 1; } N
      ;

hidden  : nothing hidden '!'  { $2 + 1 }
        | '.'                 { 0 }
        ;
nothing : %empty ;

middle : dashes[a] dashes[b] <usize>{ $a += 10; $b }[seen] '!' %merge <either>
             { vec![format!("{} {} {}", $a, $b, $seen)] }
       ;
dashes : '-'      { 1 }
       | '-' '-'  { 2 }
       ;

keyword : nothing ',' KEY '!' %merge <first> { $3 }
        | blank ',' KEY '!' %merge <first> { "second" }
        | void ',' NAME '?'  { "name" }
        ;
blank   : %empty ;
void    : %empty ;
