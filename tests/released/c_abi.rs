//! Programs that were written for the released headers, with today's library and today's headers.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use crate::FOLDER;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const SCRATCH: &str = env!("CARGO_TARGET_TMPDIR");
const HEADER: &str = include_str!("include/nonzeno.h");

/// The folder of each version of the headers.
const RELEASED: &str = "tests/released/include";
const CURRENT: &str = "include";

fn succeed(command: &mut Command) -> String {
    let output = command.current_dir(ROOT).output().unwrap();
    let stdout = String::from_utf8_lossy(&output.stdout);
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{command:?}: {}\n{stdout}{stderr}", output.status);
    stdout.into_owned()
}

static LIBRARY: LazyLock<PathBuf> = LazyLock::new(|| {
    let arguments = "rustc --lib --crate-type staticlib --no-default-features --features capi,std";
    let target = Path::new(SCRATCH).parent().unwrap();
    succeed(Command::new(env!("CARGO")).args(arguments.split(' ')).arg("--target-dir").arg(target));
    target.join("debug/libnonzeno.a")
});

/// Compiles a C or C++ file against the headers in `include`, runs it, and gives what it printed.
fn output_of(source: &Path, include: &str) -> String {
    let version = succeed(Command::new(env!("CARGO")).arg("-vV"));
    let host = version.lines().find_map(|line| line.strip_prefix("host: ")).unwrap();
    let cpp = source.extension().unwrap() == "cpp";
    let mut build = cc::Build::new();
    build.host(host).target(host).opt_level(0).debug(false).cargo_metadata(false);
    build.cpp(cpp).std(if cpp { "c++17" } else { "c99" }).flag("-pedantic");
    build.warnings(true).warnings_into_errors(true).include(include);

    let name = source.file_stem().unwrap().display();
    let program = Path::new(SCRATCH).join(format!("released_{name}"));
    let mut compiler = build.get_compiler().to_command();
    compiler.arg(source).arg(&*LIBRARY).args(["-lpthread", "-ldl", "-lm", "-o"]);
    succeed(compiler.arg(&program));
    succeed(&mut Command::new(program))
}

/// The lines of the released header that are not comments.
fn code() -> impl Iterator<Item = &'static str> {
    HEADER.lines().map(str::trim).filter(|line| !line.starts_with("//"))
}

fn words(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// The released prototypes, each with its `;`.
fn prototypes() -> String {
    let functions = code().skip_while(|line| !line.contains("nz_version("));
    functions.take_while(|line| !line.starts_with('#')).collect::<Vec<_>>().join("\n")
}

/// C statements that print each released constant, and the place of each released field. A field
/// is also assigned to a pointer to its released type, which only compiles if it still has that.
fn probes() -> String {
    let mut probes = String::new();
    let print = |what: &str| format!("printf(\"{what} %lld\\n\", (long long)({what}));\n");
    let mut current_struct = None;
    let mut grows = false;
    for line in code() {
        if line.starts_with("#define NZ_") && !line.contains("NZ_VERSION") {
            probes += &print(words(line).nth(1).unwrap());
        } else if line.starts_with("typedef struct") && line.ends_with('{') {
            current_struct = words(line).nth(2);
            grows = false;
        } else if let Some(name) = current_struct.take_if(|_| line.starts_with('}')) {
            if !grows {
                probes += &print(&format!("sizeof({name})"));
            }
        } else if let Some(name) = current_struct {
            let (before, field, after) = split_field(line);
            grows |= field == "size";
            probes += &print(&format!("offsetof({name}, {field})"));
            let pointer = format!("{before}(*pointer){after}");
            writeln!(probes, "{{ {name} value; {pointer} = &value.{field}; (void)pointer; }}")
                .unwrap();
        }
    }
    probes
}

/// The name in the declaration of a field, with the text before it and after it.
fn split_field(line: &str) -> (&str, &str, &str) {
    let line = line.trim_end_matches(';');
    let end = line.find([')', '[']).unwrap_or(line.len());
    let field = words(&line[..end]).next_back().unwrap();
    (&line[..end - field.len()], field, &line[end..])
}

/// Today's header is generated from the library's own definitions, so this is about the library.
#[test]
fn constants_layouts_and_prototypes_are_as_released() {
    // A declaration may be repeated only with the same type.
    let aliases = code().filter(|line| line.starts_with("typedef") && !line.contains("struct"));
    let aliases: String = aliases
        .map(|line| {
            let [_, base, alias] = words(line).collect::<Vec<_>>()[..] else { panic!("{line}") };
            format!("extern {base} some_{alias}; extern {alias} some_{alias};\n")
        })
        .collect();
    let includes = "#include <stdio.h>\n#include <nonzeno.h>";
    let (prototypes, probes) = (prototypes(), probes());
    let program = format!("{includes}\n{aliases}{prototypes}\nint main(void) {{\n{probes}}}\n");
    let source = Path::new(SCRATCH).join("probes.c");
    fs::write(&source, program).unwrap();

    let released = output_of(&source, RELEASED);
    for line in ["NZ_SCALAR 64\n", "sizeof(nz_error) 256\n", "offsetof(nz_reason, line) 8\n"] {
        assert!(released.contains(line), "{line}");
    }
    assert_eq!(output_of(&source, CURRENT), released);
}

#[test]
fn the_c_client_calls_every_function() {
    let prototypes = prototypes();
    let functions = prototypes.split(';').filter_map(|text| words(text.split_once('(')?.0).last());
    let functions: BTreeSet<_> = functions.collect();
    let called: BTreeSet<_> = words(include_str!("client.c")).collect();
    assert_eq!(functions.len(), 71);
    assert_eq!(functions.difference(&called).collect::<Vec<_>>(), Vec::<&&str>::new());
}

#[test]
fn the_c_client_runs() {
    for include in [RELEASED, CURRENT] {
        assert_eq!(output_of(&Path::new(FOLDER).join("client.c"), include), "passed\n");
    }
}

#[test]
fn the_cpp_client_runs() {
    for include in [RELEASED, CURRENT] {
        assert_eq!(output_of(&Path::new(FOLDER).join("wrapper.cpp"), include), "passed\n");
    }
}
