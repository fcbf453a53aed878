/* Semicolons are put in at the ends of lines, by a filter that no entry point can miss. */
%define api.token.filter {semicolons}
%token <&'input str> NAME "name" r"[a-z]+"
%external END "end of statement"
%skip r"\s+"
%type <Vec<Vec<&'input str>>> statements
%%
statements : (separated1(NAME, '+') END)* ;
%%
type Item<'input> = (Result<Token<'input>, lrgen_runtime::LexError>, std::ops::Range<usize>);

fn semicolons<'input>(input: &'input str, tokens: impl Iterator<Item = Item<'input>>) -> impl Iterator<Item = Item<'input>> {
    tokens.flat_map(move |(token, span)| {
        let rest = input[span.end..].trim_start_matches(' ');
        let ends = matches!(token, Ok(Token::NAME(_))) && (rest.is_empty() || rest.starts_with('\n'));
        let end = ends.then_some((Ok(Token::END), span.end..span.end));
        [(token, span)].into_iter().chain(end)
    })
}
