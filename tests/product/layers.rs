//! Imports go one way, as `docs/architecture.md` says.

use crate::folder::root;
use std::path::Path;

/// The product's code in a file or folder, without its tests.
fn code(path: &Path) -> String {
    match path.read_dir() {
        _ if path.file_stem().is_some_and(|name| name == "tests") => String::new(),
        Ok(entries) => entries.map(|entry| code(&entry.unwrap().path())).collect(),
        Err(_) => std::fs::read_to_string(path).unwrap().split("#[test]").next().unwrap().to_owned(),
    }
}

#[test]
fn a_folder_uses_only_those_above_it_in_the_code_map() {
    let page = std::fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let rows = page.lines().filter_map(|line| line.strip_prefix("| `src/")?.split_once("/`"));
    let folders: Vec<&str> = rows.map(|(folder, _)| folder).filter(|&folder| folder != "tests").collect();
    assert!(folders.len() > 12, "{folders:?}");
    for (index, folder) in folders.iter().enumerate() {
        let code = code(&root().join("src").join(folder));
        for later in
            folders[index + 1..].iter().filter(|later| !later.starts_with(folder) && !folder.starts_with(*later))
        {
            let path = format!("crate::{}", later.replace('/', "::"));
            assert!(!["::", ";"].iter().any(|end| code.contains(&format!("{path}{end}"))), "{folder} uses {later}");
        }
    }
}
