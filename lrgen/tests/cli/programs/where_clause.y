%generics {'a, I: Iterator, T where I::Item: Clone + Into<T>, T: Default + 'a, for<'b> &'b T: Sized}
%parse-param {items: &mut I}
%token NOTHING r"-"
%start s t
%type <Vec<T>> s
%type <T> t
%%
s : t* ;
t : '+' { items.next().map(|it| it.clone().into()).unwrap_or_default() } | NOTHING { T::default() } ;
