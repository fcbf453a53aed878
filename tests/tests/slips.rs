//! How often a repair is right, on real programs. The benchmark `recovery` gives the figures.

use lrgen_tests::languages::LANGUAGES;

#[test]
#[ignore = "needs Debian's packages of programs"]
fn most_slips_are_one_error_whose_edits_restore_the_program() {
    for language in &LANGUAGES {
        let cases = language.cases(3, 25);
        let (mut restored, mut single) = (0, 0);
        for case in &cases {
            let errors = (language.parse)(&case.text).errors;
            restored += usize::from(language.is_restored(case, &errors));
            single += usize::from(errors.len() == 1);
        }
        let (name, count) = (language.name, cases.len());
        assert!(count >= 150, "{name}");
        assert!(100 * restored >= 75 * count, "{name}: {restored} of {count} are restored");
        assert!(100 * single >= 95 * count, "{name}: {single} of {count} are one error");
    }
}
