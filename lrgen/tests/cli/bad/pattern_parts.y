%pattern hex r"[0-9a-f]"
%pattern hex r"[0-9]"
%pattern open r"(a"
%pattern early r"(?&late)"
%pattern late r"(?&late)x"
%pattern maybe r"a?"
%token A r"(?&hx)" B r"(?&open)b" C r"#{hex}{hex}" D r"(?&maybe)" E r"(?&hex)(?&hex" F r"(?&hex)+["
%%
s : A B C D E F ;
