%token IF THEN ELSE OTHER COND
%%
stmt : IF COND THEN stmt
     | IF COND THEN stmt ELSE stmt
     | OTHER
     ;
