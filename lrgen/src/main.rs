//! The `lrgen` command.

fn main() -> std::process::ExitCode {
    lrgen::__main()
}
