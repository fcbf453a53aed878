/* Types and names that are easy to get wrong in generated code. */
%{
#[allow(clippy::wildcard_imports)]
use crate::support::awkward::*;
%}
%lexer Terminal
%generics {'m}
%parse-param {mutex: &'m std::sync::Mutex<u8>}
%start top lr
%token <Box<dyn core::fmt::Debug>> Boxed
%token Noted
%type <std::sync::MutexGuard<'m, u8>> lock
%type <Result<
    String, // what is shown -> the value
    /* <never> */ u8,
>> top
%type <bool> lr
%%
top  : lock Boxed <String>{ format!("{:?}", $2) } Noted
           { if mutex.try_lock().is_err() { Err(Error::Locked)? } Ok($3) }
     ;
lock : %empty  { mutex.lock().unwrap() } ;
lr   : Noted   { IS_DROPPED.get() } ;
