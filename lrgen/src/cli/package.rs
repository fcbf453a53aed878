//! The cargo packages that a command is about, and their features.

use anyhow::{Context, Result, bail};
use cargo_metadata::{Metadata, MetadataCommand, Package};
use std::path::Path;

/// The workspace that holds `folder`.
pub fn workspace(folder: &Path) -> Result<Metadata> {
    MetadataCommand::new()
        .current_dir(folder)
        .no_deps()
        .exec()
        .context("cannot find a cargo package")
}

/// The innermost package that holds `folder`.
pub fn around<'a>(workspace: &'a Metadata, folder: &Path) -> Option<&'a Package> {
    let encloses = |package: &&Package| {
        let root = package.manifest_path.parent();
        root.is_some_and(|it| folder.starts_with(crate::files::resolved(it.as_std_path())))
    };
    let members = workspace.workspace_packages().into_iter();
    members.filter(encloses).max_by_key(|it| it.manifest_path.as_str().len())
}

/// Whether cargo takes `feature` for `package`. It may be `package/feature` or `dependency/feature`.
pub fn takes(package: &Package, feature: &str) -> bool {
    match feature.split_once('/') {
        None => feature == "default" || package.features.contains_key(feature),
        Some((owner, feature)) if package.name == owner => takes(package, feature),
        Some((owner, _)) => package
            .dependencies
            .iter()
            .any(|it| it.rename.as_ref().unwrap_or(&it.name) == owner.trim_end_matches('?')),
    }
}

/// Refuses a feature that none of `packages` takes.
pub fn check_features(packages: &[&Package], features: &[String]) -> Result<()> {
    let Some(unknown) =
        features.iter().find(|it| !packages.iter().any(|package| takes(package, it)))
    else {
        return Ok(());
    };
    let known = packages.iter().flat_map(|it| it.features.keys()).map(String::as_str);
    match crate::text::closest(unknown, known) {
        Some(meant) => bail!("the package has no feature `{unknown}`; did you mean `{meant}`?"),
        None => bail!("the package has no feature `{unknown}`"),
    }
}

/// What the build script of `package` sees: the default features, the `chosen`, and all that those turn on.
pub fn enabled_features(package: &Package, chosen: &[String]) -> Vec<String> {
    let mut pending = Vec::from_iter(chosen.iter().map(String::as_str).chain(["default"]));
    let mut enabled = Vec::new();
    while let Some(entry) = pending.pop() {
        let name = match entry.split_once('/') {
            Some((owner, feature)) if package.name == owner => feature,
            // `serde/std` turns on the optional dependency's own feature. `serde?/std` names no feature.
            Some((owner, _)) if is_optional(package, owner) => owner,
            _ => entry,
        };
        if let Some(implied) = package.features.get(name)
            && !enabled.iter().any(|it| it == name)
        {
            enabled.push(name.to_owned());
            pending.extend(implied.iter().map(String::as_str));
        }
    }
    enabled
}

fn is_optional(package: &Package, dependency: &str) -> bool {
    let mut optional = package.dependencies.iter().filter(|it| it.optional);
    optional.any(|it| it.rename.as_ref().unwrap_or(&it.name) == dependency)
}
