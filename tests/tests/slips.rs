//! How often a repair is right, on real programs. The benchmark `recovery` gives the figures.

use lrgen_tests::languages::LANGUAGES;
use lrgen_tests::slips::{COMMON, SLIPS};

#[test]
#[ignore = "needs Debian's packages of programs"]
fn most_slips_are_one_error_whose_edits_restore_the_program() {
    for language in &LANGUAGES {
        let all = language.cases(3, 25);
        // In C, a slip at an opener often costs a `typedef` its name, and each use of that is an error.
        for (slips, least_single) in [(&SLIPS[..COMMON], 95), (&SLIPS[COMMON..], 90)] {
            let (mut restored, mut single, mut count) = (0, 0, 0);
            for case in all.iter().filter(|it| slips.contains(&it.slip)) {
                let errors = (language.parse)(&case.text).errors;
                restored += usize::from(language.is_restored(case, &errors));
                single += usize::from(errors.len() == 1);
                count += 1;
            }
            let name = language.name;
            assert!(count >= 150, "{name}");
            assert!(100 * restored >= 75 * count, "{name}: {restored} of {count} are restored");
            assert!(
                100 * single >= least_single * count,
                "{name}: {single} of {count} are one error"
            );
        }
    }
}

#[test]
#[ignore = "needs Debian's packages of programs"]
fn every_prefix_and_every_deletion_gives_a_value() {
    for language in &LANGUAGES {
        let mut files = (language.files)();
        files.retain(|it| it.len() > 1500 && (language.parse)(it).errors.is_empty());
        let file = files.iter().min_by_key(|it| it.len()).unwrap();
        let tokens = (language.tokenize)(file);
        assert!(tokens.len() > 50, "{}", language.name);
        // A C file starts with thousands of tokens from its headers.
        for (_, span) in tokens.iter().rev().take(400) {
            let (before, after) = (&file[..span.start], &file[span.end..]);
            for text in [before.to_owned(), format!("{before} {after}")] {
                let has_value = (language.parse)(&text).value.is_some();
                assert!(
                    has_value,
                    "{}: {} of {} bytes at {span:?}",
                    language.name,
                    text.len(),
                    file.len()
                );
            }
        }
    }
}
