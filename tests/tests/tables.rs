//! Every case, on the `tables` back end.

use lrgen_tests::tables as parsers;

mod cases;
