#include "tokens.y"
#[cfg(feature = "a", feature = "b")] %token A
#[cfg(unix)] %token B
#[derive(Debug)] %token C
%%
s : 'a' | 'b' #[cfg(feature = "x")] ;
