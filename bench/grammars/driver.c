/* Follows a Bison parser. It loads the tokens in the file argv[1], a name and a value to a line, and
   prints the size of the tables. For each line of standard input it then parses them all, and prints
   the nanoseconds taken and the result. */
#include <stdio.h>
#include <string.h>
#include <time.h>

static struct token { int code; long value; } *tokens, *next;

static int yylex(YYSTYPE *value) {
    *value = next->value;
    return next++->code;
}

static void yyerror(const char *message) {
    fprintf(stderr, "%s at token %ld\n", message, (long)(next - tokens));
    exit(1);
}

static int code_of(const char *name) {
    for (int code = 1; code <= YYMAXUTOK; code++)
        if (strcmp(yytname[YYTRANSLATE(code)], name) == 0) return code;
    yyerror(name);
    return 0;
}

int main(int count, char **arguments) {
    FILE *file = fopen(arguments[count - 1], "r");
    char name[200];
    size_t length;
    if (!file || fscanf(file, "%zu", &length) != 1) return 1;
    next = tokens = calloc(length + 1, sizeof *tokens);
    for (; fscanf(file, " %199[^\t] %ld", name, &next->value) == 2; next++) next->code = code_of(name);
    printf("%zu\n", sizeof yytranslate + sizeof yypact + sizeof yydefact + sizeof yypgoto + sizeof yydefgoto
        + sizeof yytable + sizeof yycheck + sizeof yystos + sizeof yyr1 + sizeof yyr2);
    while (fflush(stdout), fgets(name, sizeof name, stdin)) {
        struct timespec start, end;
        next = tokens;
        clock_gettime(CLOCK_MONOTONIC, &start);
        yyparse();
        clock_gettime(CLOCK_MONOTONIC, &end);
        printf("%ld %ld\n", (end.tv_sec - start.tv_sec) * 1000000000 + end.tv_nsec - start.tv_nsec, result);
    }
}
