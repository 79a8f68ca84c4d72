//! No files of the source import each other in a circle.
//!
//! A file imports another if it has a path, in a `use` or in code, to an item that the other
//! defines. Re-exports are followed to that file. Declaring a module or re-exporting an item is no
//! import, so a parent that does only that is in no circle with its children.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A module, by its path from the root of its crate.
type Module = Vec<String>;

/// The names, the `::` and the single marks of `text`, without comments and literals.
fn tokens(text: &str) -> Vec<&str> {
    let is_name = |c: char| c.is_alphanumeric() || c == '_';
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let len = if let Some(len) = comment_or_literal(rest) {
            len
        } else {
            let len = match first {
                _ if is_name(first) => rest.find(|c| !is_name(c)).unwrap_or(rest.len()),
                _ if rest.starts_with("::") => 2,
                _ => first.len_utf8(),
            };
            tokens.push(&rest[..len]);
            len
        };
        rest = rest[len..].trim_start();
    }
    tokens
}

/// The length of the comment, string or character that `text` starts with.
fn comment_or_literal(text: &str) -> Option<usize> {
    let through = |from: usize, end: &str| {
        Some(text[from..].find(end).map_or(text.len(), |at| from + at + end.len()))
    };
    if let Some(raw) = text.strip_prefix('r').or(text.strip_prefix("br")) {
        let contents = raw.trim_start_matches('#').strip_prefix('"')?;
        let hashes = "#".repeat(raw.len() - contents.len() - 1);
        return through(text.len() - contents.len(), &format!("\"{hashes}"));
    }
    match text.chars().take(3).collect::<Vec<_>>()[..] {
        ['/', '/', ..] => through(2, "\n"),
        ['/', '*', ..] => through(2, "*/"),
        ['\'', '\\', _] => through(3, "'"),
        ['\'', character, '\''] => Some(2 + character.len_utf8()),
        ['"', ..] => {
            let mut at = 1;
            while text.as_bytes()[at] != b'"' {
                at += if text.as_bytes()[at] == b'\\' { 2 } else { 1 };
            }
            Some(at + 1)
        }
        _ => None,
    }
}

/// A path in a file, and the name that it goes by there.
struct Mention {
    /// The module in which it stands: that of the file, or one written within it.
    scope: Module,
    path: Vec<String>,
    name: String,
    /// Whether it is in a `use`, and so gives the module that name.
    binds: bool,
    /// Whether the file itself uses the item, and does not just pass it on.
    imports: bool,
}

/// Reads the path at `tokens[*at]`, and gives each path in its tree of braces with its name.
fn read_tree(tokens: &[&str], at: &mut usize, mut path: Vec<String>) -> Vec<(Vec<String>, String)> {
    while tokens[*at] != "{" {
        if tokens[*at] != "self" || path.is_empty() {
            path.push(tokens[*at].to_owned());
        }
        *at += 1;
        if tokens[*at] == "as" {
            *at += 2;
            return vec![(path, tokens[*at - 1].to_owned())];
        }
        if tokens[*at] != "::" {
            let name = path[path.len() - 1].clone();
            return vec![(path, name)];
        }
        *at += 1;
    }
    let mut paths = Vec::new();
    *at += 1;
    while tokens[*at] != "}" {
        paths.extend(read_tree(tokens, at, path.clone()));
        *at += usize::from(tokens[*at] == ",");
    }
    *at += 1;
    paths
}

fn mentions(module: &Module, text: &str) -> Vec<Mention> {
    let tokens = tokens(text);
    let mut mentions = Vec::new();
    let mut names_in_code = BTreeSet::new();
    // For each open brace, the module that it starts, if it does.
    let mut braces: Vec<Option<&str>> = Vec::new();
    let mut at = 0;
    while at < tokens.len() {
        let before = &tokens[..at];
        let binds = tokens[at] == "use" && tokens[at + 1] != "<";
        // `pub(in path)` names a module without using it.
        let is_path = tokens.get(at + 1) == Some(&"::") && !before.ends_with(&["(", "in"]);
        if binds || is_path {
            let reexports = binds && matches!(before, [.., "pub" | ")"]);
            if !binds {
                names_in_code.insert(tokens[at]);
            }
            let inner = braces.iter().flatten().map(|&name| name.to_owned());
            let scope: Module = module.iter().cloned().chain(inner).collect();
            at += usize::from(binds);
            for (path, name) in read_tree(&tokens, &mut at, Vec::new()) {
                mentions.push(Mention {
                    scope: scope.clone(),
                    path,
                    name,
                    binds,
                    imports: !reexports,
                });
            }
            continue;
        }
        match (before, tokens[at]) {
            ([.., "mod", name], "{") => braces.push(Some(name)),
            (_, "{") => braces.push(None),
            (_, "}") => _ = braces.pop(),
            ([.., "mod" | "." | "fn"], _) => {}
            (_, name) => _ = names_in_code.insert(name),
        }
        at += 1;
    }
    for mention in &mut mentions {
        mention.imports |= names_in_code.contains(&*mention.name);
    }
    mentions
}

/// The files of one crate, with the paths in each.
struct Crate(BTreeMap<Module, Vec<Mention>>);

impl Crate {
    /// `files` has each file's path from the crate's folder, and its text.
    fn new(files: &[(impl AsRef<str>, impl AsRef<str>)]) -> Self {
        let modules = files.iter().map(|(path, text)| {
            let parts = path.as_ref().trim_end_matches(".rs").split('/');
            let parts = parts.filter(|part| !["mod", "lib", "main"].contains(part));
            let module: Module = parts.map(str::to_owned).collect();
            let mentions = mentions(&module, text.as_ref());
            (module, mentions)
        });
        Self(modules.collect())
    }

    /// The module that defines what `path` names in `scope`, and whether that is the module itself.
    /// What comes from another crate counts as defined by the module that names it.
    fn resolve(&self, scope: &Module, path: &[String]) -> (Module, bool) {
        let mut module = scope.clone();
        for (index, name) in path.iter().enumerate() {
            let child = [&module[..], std::slice::from_ref(name)].concat();
            match &**name {
                "crate" => module.clear(),
                "super" => _ = module.pop(),
                "self" => {}
                _ if self.0.contains_key(&child) && !self.ends_at_item(&module, path, index) => {
                    module = child;
                }
                _ => {
                    let Some(binding) = self.binding(&module, name) else { return (module, false) };
                    let (target, is_module) = self.resolve(&module, &binding.path);
                    if !is_module {
                        return (target, false);
                    }
                    module = target;
                }
            }
        }
        (module, true)
    }

    /// Whether `path` ends in a function that is re-exported under the name of a module.
    fn ends_at_item(&self, module: &Module, path: &[String], index: usize) -> bool {
        index + 1 == path.len() && self.binding(module, &path[index]).is_some()
    }

    /// The `use` that gives `module` the name `name`, unless that is the name of another crate.
    fn binding(&self, module: &Module, name: &str) -> Option<&Mention> {
        let mut bindings = self.0.get(module)?.iter().filter(|m| m.binds && m.scope == *module);
        let binding = bindings.find(|binding| binding.name == name && name != "*")?;
        let child = [&module[..], &binding.path[..1]].concat();
        let leads_on =
            binding.path[0] != name || (binding.path.len() > 1 && self.0.contains_key(&child));
        leads_on.then_some(binding)
    }

    /// The files that `file` imports.
    fn imports(&self, file: &Module) -> BTreeSet<Module> {
        let used = self.0[file].iter().filter(|mention| mention.imports);
        let items = used.map(|mention| self.resolve(&mention.scope, &mention.path));
        let homes = items.filter(|(_, is_module)| !is_module).map(|(home, _)| home);
        homes.filter(|home| home != file && self.0.contains_key(home)).collect()
    }

    /// Each largest group of files in which each leads to every other.
    fn circles(&self) -> BTreeSet<String> {
        let imports: BTreeMap<_, _> =
            self.0.keys().map(|file| (file, self.imports(file))).collect();
        let reach_of = |file| {
            let mut reached = BTreeSet::new();
            let mut pending = vec![file];
            while let Some(next) = pending.pop() {
                pending.extend(imports[next].iter().filter(|&import| reached.insert(import)));
            }
            reached
        };
        let reach: BTreeMap<_, _> = self.0.keys().map(|file| (file, reach_of(file))).collect();
        let circles = reach.iter().map(|(file, reached)| {
            let members = reached.iter().filter(|&other| reach[other].contains(file));
            let names = members.map(|m| if m.is_empty() { "crate".into() } else { m.join("::") });
            names.collect::<Vec<_>>().join(" ")
        });
        circles.filter(|circle| !circle.is_empty()).collect()
    }
}

/// The source files under `root/folder`, but not those of the programs in `bin`.
fn read_sources(root: &Path, folder: &str) -> Vec<(String, String)> {
    let mut files = Vec::new();
    for entry in fs::read_dir(root.join(folder)).unwrap().map(Result::unwrap) {
        let path = format!("{folder}{}", entry.file_name().display());
        if path.ends_with(".rs") {
            files.push((path, fs::read_to_string(entry.path()).unwrap()));
        } else if entry.path().is_dir() && path != "bin" {
            files.extend(read_sources(root, &format!("{path}/")));
        }
    }
    files
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut circles = Vec::new();
    for root in ["src", "src/bin/nonzeno"] {
        let files = read_sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join(root), "");
        assert!(files.len() > 10);
        for circle in Crate::new(&files).circles() {
            circles.push(format!("{root}: {circle}"));
        }
    }
    assert!(circles.is_empty(), "these import each other:\n{}", circles.join("\n"));
}

#[test]
fn circles_are_found_however_they_are_written() {
    let circles = |parent, second| {
        let files = [("p/mod.rs", parent), ("p/a.rs", "use super::b::B;"), ("p/b.rs", second)];
        Vec::from_iter(Crate::new(&files).circles())
    };
    let parent = "mod a; mod b; pub use a::A; pub(crate) use self::{a::Other as C, b::B};";
    for second in [
        "use super::a::A;",
        "use crate::p::{Own, a::{self, A}};",
        "use super::A;",
        "use super::C;",
        "use super::a::*;",
        "use super::a; fn f() { a::g::<u8>(); }",
        "fn f() { let _ = ('\"', '{', '\\''); crate::p::a::g(); }",
        "mod tests { use super::super::A; }",
    ] {
        assert_eq!(circles(parent, second), ["p::a p::b"], "{second}");
    }
    for second in [
        "// use super::A;\nconst S: [&str; 2] = [\"\\\" super::A\", r#\"\" super::A\"#];",
        "mod tests { use super::A; }",
        "use other::a::A; pub(in crate::p) struct B;",
        "use super::Own;",
    ] {
        assert_eq!(circles(parent, second), [""; 0], "{second}");
    }
    let working_parent = "mod a; mod b; pub use a::A; pub struct Own(A);";
    assert_eq!(circles(working_parent, "use super::Own;"), ["p p::a p::b"]);
}
