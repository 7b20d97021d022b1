//! Files that NumPy and SciPy wrote, whole and damaged.

use jsr_prove::input::{Axis, Input, InputError, InputOptions, parse, read};
use jsr_verify::format::{Cell, Number};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::io::Write;
use std::path::{Path, PathBuf};

const PAIR: &str = "{[1 2 0; 0 -1/2 3; 4 0 1/4], [0 1 0; 0 0 1; -7 300 0]}";
const COMPLEX: &str = "[1 2+1i 0; 0 -1/2 3+1i; 4-7i 300i 1/4]";

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/inputs").join(name)
}

fn open_with(names: &str, options: &InputOptions) -> Result<Input, InputError> {
    read(&names.split(' ').map(fixture).collect::<Vec<_>>(), options)
}

fn open(names: &str) -> Result<Input, InputError> {
    open_with(names, &InputOptions::default())
}

fn open_bytes(bytes: &[u8]) -> Result<Input, InputError> {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(bytes).unwrap();
    read(&[file.path().into()], &InputOptions::default())
}

fn cells(input: Result<Input, InputError>) -> Vec<Vec<Cell>> {
    input.unwrap().family.tables().iter().map(|table| table.cells.clone()).collect()
}

fn typed(text: &str) -> Vec<Vec<Cell>> {
    cells(parse(text, &InputOptions::default()))
}

#[test]
fn every_layout_gives_the_same_numbers() {
    let layouts = [
        "stack.npy",
        "stack-fortran-big-endian.npy",
        "pages-single.npy",
        "a.npy b-int16.npy",
        "named.npz",
        "compressed.npz",
        "a-csr.npz b-coo.npz",
        "cell.mat",
        "pages-compressed.mat",
        "variables.mat",
        "sparse-cell.mat",
        "struct.mat",
        "a-array.mtx b-coordinate.mtx",
    ];
    for names in layouts {
        assert_eq!(cells(open(names)), typed(PAIR), "{names}");
    }
    assert_eq!(cells(open("complex.npy complex.mat")), typed(&[COMPLEX; 3].join("\n")));
}

#[test]
fn gzip_is_transparent() {
    for bytes in [PAIR.into(), std::fs::read(fixture("stack.npy")).unwrap()] {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(&bytes).unwrap();
        assert_eq!(cells(open_bytes(&encoder.finish().unwrap())), typed(PAIR));
    }
}

#[test]
fn doubles_are_exact_unless_rationalized() {
    let exact = open("thirds.npy").unwrap();
    assert!(exact.notes[0].contains("exact value"));
    assert_eq!(*exact.family.tables()[0].get(0, 0), Number::Binary { digits: 6004799503160661, places: 54 });
    let rationalized = open_with("thirds.npy", &InputOptions { rationalize: true, ..InputOptions::default() });
    assert_eq!(cells(rationalized), typed("[1/3 0.1; -22/7 6369051672525773/2^52]"));
    assert!(open("b-int16.npy").unwrap().notes.is_empty());
}

#[test]
fn a_cube_needs_its_axis() {
    let along = |axis| open_with("cube.npy", &InputOptions { axis, ..InputOptions::default() });
    assert!(along(None).unwrap_err().to_string().contains("--axis"));
    assert_eq!(cells(along(Some(Axis::First))), typed("{[1 2; 3 4], [5 6; 7 8]}"));
    assert_eq!(cells(along(Some(Axis::Last))), typed("{[1 3; 5 7], [2 4; 6 8]}"));
}

#[test]
fn variables_are_named_and_can_be_chosen() {
    let input = open("variables.mat").unwrap();
    assert_eq!(input.matrix_names, ["A2", "A10"]);
    assert_eq!(input.notes[1], "variables left out: n, title");
    assert_eq!(open("a.npy b-int16.npy").unwrap().matrix_names, ["a", "b-int16"]);
    let only_m = InputOptions { variables: vec!["M".into()], ..InputOptions::default() };
    assert_eq!(cells(open_with("two-families.mat", &only_m)), typed(PAIR));
}

#[test]
fn sparse_stays_sparse() {
    let input = open("large-sparse.mat").unwrap();
    let table = &input.family.tables()[0];
    assert_eq!((table.size, table.sparse, table.cells.len()), (50_000, true, 2));
    assert_eq!(*table.get(49_999, 1), Number::integer(-2));
}

#[test]
fn refusals_name_the_file_and_the_cause() {
    let cases = [
        ("a.npy nan.npy", "nan.npy: matrix 3, row 3, column 1: NaN is not a finite number"),
        ("a.npy thirds.npy", "thirds.npy: matrix 2 (thirds) is 2×2, but matrix 1 (a) is 3×3"),
        ("objects.npy", "objects.npy: holds pickled"),
        ("two-families.mat", "among M, C with --variables"),
        ("version4.mat", "-v7"),
        ("absent.json", "absent.json: cannot be read"),
    ];
    for (names, part) in cases {
        let message = open(names).unwrap_err().to_string();
        assert!(message.contains(part), "{message}");
    }
    let header_of_7_3 = [format!("{:124}", "MATLAB 7.3 MAT-file").as_bytes(), b"\0\x02IM"].concat();
    assert!(open_bytes(&header_of_7_3).unwrap_err().cause.contains("'-v7'"));
}

#[test]
fn damaged_files_give_a_family_or_a_printable_message() {
    let mut random = ChaCha8Rng::seed_from_u64(3);
    let mut paths: Vec<_> = fixture("").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| !path.ends_with("README.md"));
    paths.sort();
    for path in paths {
        let whole = std::fs::read(&path).unwrap();
        for round in 0..300 {
            let mut bytes = whole.clone();
            if round % 4 == 0 {
                bytes.truncate(random.random_range(0..whole.len()));
            } else {
                for _ in 0..round % 4 {
                    bytes[random.random_range(0..whole.len())] =
                        [0, 0x7f, 0xff, random.random()][random.random_range(0..4)];
                }
            }
            match open_bytes(&bytes) {
                Ok(input) => assert!(input.family.dimension() > 0, "{path:?}, round {round}"),
                Err(error) => assert!(!error.to_string().contains(char::is_control), "{path:?}, round {round}"),
            }
        }
    }
}
