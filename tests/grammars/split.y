// The stack stays split over a right-recursive list.
%glr-parser
%define parse.max-forest 5000
%%
s : a r 'p' | b r 'q' ;
a : 'a' ;
b : 'a' ;
r : 'r' | 'r' r ;
