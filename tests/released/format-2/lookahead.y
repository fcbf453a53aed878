/* Two tokens of lookahead, byte input and a filter. */
%define lr.lookahead 2
%define api.input bytes
%define api.token.filter {without_commas}
%token <&'input str> NAME r"[a-z]+"
%token ','
%skip r" +"
%type <Vec<(&'input str, usize)>> rules
%type <(&'input str, usize)> rule
%%
rules : rule* ;
rule  : NAME ':' NAME*  { ($1, $3.len()) } ;
%%
type Item<'input> = (Result<Token<'input>, lrgen_runtime::LexError>, core::ops::Range<usize>);

fn without_commas<'input>(_: &[u8], tokens: impl Iterator<Item = Item<'input>>) -> impl Iterator<Item = Item<'input>> {
    tokens.filter(|it| it.0 != Ok(Token::Comma))
}
