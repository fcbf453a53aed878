//! Each file in `bad/` is checked, and what is said about it is kept beside it as a snapshot.

use crate::{files, lrgen};

#[test]
fn bad_grammars() {
    for path in files("lrgen/tests/cli/bad", ".y") {
        let name = path.rsplit('/').next().unwrap().trim_end_matches(".y");
        let outcome = lrgen(&["generate", &path]);
        assert_eq!(outcome.status, i32::from(!name.starts_with("warn")), "{}", outcome.stderr);
        assert_eq!(outcome.stdout.is_empty(), outcome.status == 1);
        let said = outcome.stderr.replace("lrgen/tests/cli/bad/", "");
        insta::with_settings!({ snapshot_path => "bad", prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(name, said);
        });
    }
}
