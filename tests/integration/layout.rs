//! The imports in `src` against the table of modules in `docs/architecture.md`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// The names from the crate's root down to a module or an item.
type Names = Vec<String>;

/// The library's code by module, without comments and tests.
struct Library(BTreeMap<Names, String>);

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let paths = paths.flat_map(|path| if path.is_dir() { rust_files(&path) } else { vec![path] });
    paths.filter(|path| path.extension().is_some_and(|it| it == "rs")).collect()
}

/// The modules of the table, from the top down.
fn table() -> Names {
    let page = fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let rows = page.lines().skip_while(|line| !line.starts_with("|Room|Module|"));
    let cells = rows.take_while(|line| line.starts_with('|')).filter_map(|it| it.split('|').nth(2));
    let names = cells.filter_map(|cell| cell.strip_prefix('`')?.strip_suffix('`'));
    names.filter(|name| !name.ends_with('/')).map(String::from).collect()
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The paths in `code`, such as `a::b` and `a::c` for `a::{b, c}`.
fn paths(code: &str) -> Vec<Names> {
    let mut found = Vec::new();
    let (mut open, mut path, mut rest) = (Vec::<Names>::new(), Names::new(), code);
    while let Some(next) = rest.chars().next() {
        let word = &rest[..rest.find(|c| !is_word(c)).unwrap_or(rest.len())];
        rest = &rest[word.len().max(next.len_utf8())..];
        if word.is_empty() {
            if next == '}' {
                open.pop();
            }
            continue;
        }
        if path.is_empty() {
            path = open.last().cloned().unwrap_or_default();
        }
        path.push(word.into());
        if let Some(after) = rest.strip_prefix("::{") {
            open.push(std::mem::take(&mut path));
            rest = after;
        } else if let Some(after) = rest.strip_prefix("::").filter(|it| it.starts_with(is_word)) {
            rest = after;
        } else {
            found.extend(Some(std::mem::take(&mut path)).filter(|path| path.len() > 1));
        }
    }
    found
}

impl Library {
    fn read() -> Library {
        let (source, mut modules) = (root().join("src"), BTreeMap::new());
        for file in rust_files(&source) {
            let stem = file.strip_prefix(&source).unwrap().with_extension("");
            let names = stem.iter().map(|name| name.to_str().unwrap().to_owned());
            let module = Names::from_iter(names.filter(|name| name != "mod"));
            let text = fs::read_to_string(&file).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
            let code = Vec::from_iter(code.filter(|line| !line.trim_start().starts_with("//")));
            if !module.iter().any(|name| ["lib", "main", "tests"].contains(&name.as_str())) {
                modules.insert(module, code.join("\n"));
            }
        }
        Library(modules)
    }

    /// A path that `module` uses, from the crate's root, unless it leads to another crate.
    fn absolute(&self, module: &[String], path: &[String]) -> Option<Names> {
        let ups = path.iter().take_while(|name| *name == "super").count();
        match path[0].as_str() {
            "crate" => Some(path[1..].to_vec()),
            "super" => Some([&module[..module.len() - ups], &path[ups..]].concat()),
            _ if self.0.contains_key(&[module, &path[..1]].concat()) => {
                Some([module, path].concat())
            }
            _ => None,
        }
    }

    /// The paths that the module uses itself, and those that it exports.
    fn imports(&self, module: &[String]) -> [Vec<Names>; 2] {
        let is_export = |it: &&str| it.contains("pub use ") || it.contains("pub(crate) use ");
        let (exports, code): (Vec<_>, Vec<_>) = self.0[module].split(';').partition(is_export);
        let [mut own, exports] = [&code, &exports].map(|statements| {
            let paths = statements.iter().flat_map(|it| paths(it));
            Vec::from_iter(paths.filter_map(|path| self.absolute(module, &path)))
        });
        let code = code.iter().filter(|it| !it.contains("mod "));
        let words = BTreeSet::from_iter(code.flat_map(|it| it.split(|c| !is_word(c))));
        own.extend(exports.iter().filter(|it| words.contains(&*it[it.len() - 1])).cloned());
        [own, exports]
    }

    /// The module that defines what `path` names; the root if no module does.
    fn home(&self, path: &[String]) -> Names {
        let Some(depth) = (1..=path.len()).rfind(|&it| self.0.contains_key(&path[..it])) else {
            return Names::new();
        };
        let [_, exports] = self.imports(&path[..depth]);
        let export = exports.iter().find(|it| it.last() == path.get(depth) && it[..] != *path);
        export.map_or(path[..depth].to_vec(), |export| self.home(export))
    }

    /// By module: the others whose items it uses.
    fn needs(&self) -> BTreeMap<Names, BTreeSet<Names>> {
        let needs = |module: &Names| {
            let [own, _] = self.imports(module);
            own.iter().map(|path| self.home(path)).filter(|home| home != module).collect()
        };
        self.0.keys().map(|module| (module.clone(), needs(module))).collect()
    }

    /// Each import that goes through the root, or to a module lower in `order`.
    fn misplaced(&self, order: &[String]) -> Vec<String> {
        let rank = |module: &Names| order.iter().position(|name| Some(name) == module.first());
        let mut found = Vec::new();
        for (module, needs) in self.needs() {
            let wrong = needs.iter().filter(|it| rank(it).is_none() || rank(it) > rank(&module));
            found.extend(wrong.map(|it| format!("{} uses ::{}", module.join("::"), it.join("::"))));
        }
        found
    }

    /// The files that lie on a cycle of imports, or between two.
    fn entangled(&self) -> Vec<String> {
        let mut needs = self.needs();
        loop {
            let before = needs.clone();
            let is_needed = |module: &Names| before.values().any(|it| it.contains(module));
            needs.retain(|it, own| is_needed(it) && own.iter().any(|it| before.contains_key(it)));
            if needs.len() == before.len() {
                return needs.keys().map(|module| module.join("::")).collect();
            }
        }
    }
}

#[test]
fn a_module_uses_only_those_above_it_in_the_table() {
    let library = Library::read();
    let modules = BTreeSet::from_iter(library.0.keys().map(|module| module[0].clone()));
    assert_eq!(modules, BTreeSet::from_iter(table()));
    assert_eq!(library.misplaced(&table()), [""; 0]);
}

#[test]
fn the_command_line_uses_only_what_the_root_exports() {
    let Library(modules) = Library::read();
    let code = modules.iter().filter(|(module, _)| module[0] == "cli");
    let is_inside = |path: &Names| {
        path[0] == "crate" && path[1] != "cli"
            || path[0] == "ripup" && path.len() > 2 && modules.contains_key(&path[1..2])
    };
    assert_eq!(code.flat_map(|(_, code)| paths(code)).find(is_inside), None);
}

#[test]
fn no_files_import_each_other() {
    assert_eq!(Library::read().entangled(), [""; 0]);
}

#[test]
fn imports_from_below_through_the_root_and_in_a_cycle_are_found() {
    let files = [
        ("low", "pub use a::A; mod a; mod b;"),
        ("low/a", "use super::b::{B, c::{self, C}}; fn f() { crate::high::g() }"),
        ("low/b", "use super::A;"),
        ("high", "use crate::{Error, low::A};"),
    ];
    let module = |name: &str| name.split('/').map(String::from).collect();
    let library = Library(files.map(|(name, code)| (module(name), code.into())).into());
    let order = ["low", "high"].map(String::from);
    assert_eq!(library.misplaced(&order), ["high uses ::", "low::a uses ::high"]);
    assert_eq!(library.entangled(), ["high", "low::a", "low::b"]);
}
