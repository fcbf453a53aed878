fn main() {
    lrgen::build_or_exit("src/calc.y");
    lrgen::build_or_exit("src/bin/if-else/grammar.y");
    lrgen::build_or_exit("src/bin/operators/operators.y");
    lrgen::build_or_exit("examples/settings.y");
    lrgen::build_or_exit("examples/tidy.y");
}
