//! lrgen beside its peers. Arguments pick sections by name; without any, all of them run.

mod arithmetic;
mod bison;
mod building;
mod ceiling;
mod combinators;
mod corpus;
mod generating;
mod glr;
mod handwritten;
mod inputs;
mod json;
mod json_peers;
mod languages;
#[cfg(has_corpus)]
mod large;
mod lua_tokens;
mod measure;
mod parsers;
mod recovery;
mod scaling;
mod tokens;
mod trees;

#[path = "../../tests/src"]
#[allow(dead_code)]
mod shared {
    pub mod languages;
    pub mod outside;
    pub mod slips;
}

#[path = "../../grammars/lua"]
#[allow(dead_code)]
mod lua {
    pub mod ast;
}

#[path = "../../grammars/c11"]
mod c11 {
    pub mod scopes;
}

/// The parsers of `grammars`, with their real values.
#[allow(dead_code)]
mod shipped {
    lrgen_runtime::include_parser!(pub c11, "shipped/c11.rs");
    lrgen_runtime::include_parser!(pub json, "shipped/json.rs");
    lrgen_runtime::include_parser!(pub lua, "shipped/lua.rs");
    lrgen_runtime::include_parser!(pub python, "shipped/python.rs");
}

type Section = (&'static str, fn() -> anyhow::Result<()>);

const SECTIONS: &[Section] = &[
    ("json", json::run),
    ("lua", languages::lua),
    ("python", languages::python),
    ("arithmetic", arithmetic::run),
    #[cfg(has_corpus)]
    ("postgres", large::postgres),
    ("combinators", combinators::run),
    ("scaling", scaling::run),
    ("recovery", recovery::run),
    ("glr", glr::run),
    ("trees", trees::run),
    ("generating", generating::run),
    ("rustc", building::rustc),
    ("size", building::size),
    ("clean-build", building::clean),
];

/// What `measure::peak_memory` runs in a process of its own.
const PROBES: &[measure::Probe] = &[("scaling", scaling::probe), ("trees", trees::probe)];

fn main() -> anyhow::Result<()> {
    let wanted: Vec<String> = std::env::args().skip(1).collect();
    if let [flag, name, argument] = wanted.as_slice()
        && flag == measure::PROBE_FLAG
    {
        return measure::run_probe(PROBES, name, argument);
    }
    let names: Vec<&str> = SECTIONS.iter().map(|section| section.0).collect();
    anyhow::ensure!(
        wanted.iter().all(|it| names.contains(&it.as_str())),
        "the sections are: {}",
        names.join(" ")
    );
    if !cfg!(has_corpus) {
        println!(
            "There is no {}: what needs the corpus is left out.",
            corpus::path("postgres").display()
        );
    }
    SECTIONS
        .iter()
        .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|it| it == name))
        .try_for_each(|(_, run)| run())
}
