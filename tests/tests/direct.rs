//! Every case, on the `direct` back end.

use lrgen_tests::direct as parsers;

mod cases;
