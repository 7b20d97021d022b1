//! What `batch` tells about its lines, how signals end it, the Slurm script, and outputs that would clash.

use serde_json::{Value, json};
use std::fs;
use std::io::Write;
use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;
use tempfile::TempDir;

const PROVER: &str = env!("CARGO_BIN_EXE_jsr-prove");

fn folder_with(lines: &[&str]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("all.jsonl"), lines.join("\n")).unwrap();
    folder
}

fn run(folder: &TempDir, arguments: &str) -> Output {
    Command::new(PROVER).current_dir(folder).args(arguments.split(' ')).output().unwrap()
}

fn results(lines: &[u8]) -> Vec<Value> {
    serde_json::Deserializer::from_slice(lines).into_iter().map(Result::unwrap).collect()
}

#[test]
fn each_result_has_the_notes_of_its_line() {
    let folder = folder_with(&[r#"{"A": [[2]], "B": [[3]]}"#, r#"{"matrices": [[[2]]]}"#]);
    let results = results(&run(&folder, "batch all.jsonl --out-dir out --json").stdout);
    assert_eq!(results[0]["notes"], json!(["the matrices are A, B, in this order; --variables chooses others"]));
    assert_eq!(results[1].get("notes"), None);
    let text = String::from_utf8(run(&folder, "batch all.jsonl --out-dir out").stdout).unwrap();
    assert!(text.contains("note: the matrices are A, B"), "{text}");
}

#[test]
fn a_broken_line_keeps_its_name() {
    let folder = folder_with(&[r#"{"name": "cut", "matrices": [[[1"#, r#"{"matrices": [[[NaN]]], "name": 7}"#]);
    let results = results(&run(&folder, "batch all.jsonl --out-dir out --json").stdout);
    assert!(results.iter().all(|result| result["status"] == "error"));
    assert_eq!([&results[0]["name"], &results[1]["name"]], [&json!("cut"), &json!(7)]);
}

#[test]
fn an_empty_file_is_refused_but_an_empty_shard_is_not() {
    let output = run(&folder_with(&["", " "]), "batch all.jsonl --out-dir out");
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("all.jsonl: is empty"));
    assert!(run(&folder_with(&["[[[2]]]"]), "batch all.jsonl --out-dir out --shard 2/2").status.success());
}

#[test]
fn the_checkpoint_is_not_the_certificate_under_another_spelling() {
    let folder = folder_with(&["[[[2]]]"]);
    fs::create_dir(folder.path().join("sub")).unwrap();
    for checkpoint in ["x", "./x", "sub/../x"] {
        let output = run(&folder, &format!("all.jsonl --checkpoint {checkpoint} -o x"));
        assert!(String::from_utf8_lossy(&output.stderr).contains("need different files"), "{checkpoint}");
    }
    assert!(!folder.path().join("x").exists());
}

fn slurm_task(task: &str) -> Command {
    let mut command = Command::new("bash");
    command.envs([("SLURM_ARRAY_TASK_ID", task), ("JSR_PROVE", PROVER)]);
    command.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/slurm-array.sh"));
    command
}

#[test]
fn slurm_tasks_may_count_from_zero_and_set_their_threads() {
    let folder = folder_with(&["[[[2]]]", "[[[3]]]"]);
    for (task, options, line) in [("0", &["--threads", "2"][..], 2), ("1", &[], 1)] {
        let status = slurm_task(task).current_dir(&folder).args(["2", "all.jsonl", "out"]).args(options).status();
        assert!(status.unwrap().success());
        let written = fs::read(folder.path().join(format!("out/results-{task}-of-2.jsonl"))).unwrap();
        assert_eq!(results(&written)[0]["line"], line);
    }
}

/// Starts the command with a standard input that stays open until the child is dropped.
fn start_on_pipe(command: &mut Command, folder: &TempDir, lines: &str) -> Child {
    let pipes = command.current_dir(folder).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = pipes.spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(lines.as_bytes()).unwrap();
    child
}

/// Polls, with a deadline that only a hang can miss.
fn wait_until(mut holds: impl FnMut() -> bool) {
    for _ in 0..6000 {
        if holds() {
            return;
        }
        std::thread::sleep(Duration::from_millis(20));
    }
    panic!("the program hangs");
}

/// Sends the signal, and waits for the end while standard input is still open.
fn stop(mut child: Child, signal: &str) -> Output {
    let kill = format!("kill -{signal} {}", child.id());
    assert!(Command::new("bash").args(["-c", &kill]).status().unwrap().success());
    wait_until(|| child.try_wait().unwrap().is_some());
    child.wait_with_output().unwrap()
}

const TWO_LINES_AND_A_PART: &str =
    "{\"name\": \"a\", \"matrices\": [[[2]]]}\n{\"name\": \"b\", \"matrices\": [[[3]]]}\n{\"na";

fn wait_for_both(folder: &TempDir) {
    wait_until(|| ["out/a.cert.json", "out/b.cert.json"].iter().all(|name| folder.path().join(name).exists()));
}

fn lower_bounds(lines: &[u8]) -> Vec<f64> {
    results(lines).iter().map(|result| result["lower"].as_str().unwrap().parse().unwrap()).collect()
}

#[test]
fn a_signal_ends_a_run_that_waits_on_a_silent_pipe_and_no_result_is_lost() {
    for (signal, threads) in [("TERM", "1"), ("TERM", "3"), ("INT", "2")] {
        let folder = tempfile::tempdir().unwrap();
        let mut command = Command::new(PROVER);
        command.args(["batch", "-", "--out-dir", "out", "--json", "--threads", threads]);
        let child = start_on_pipe(&mut command, &folder, TWO_LINES_AND_A_PART);
        wait_for_both(&folder);
        let output = stop(child, signal);
        assert_eq!(output.status.code(), Some(3), "{signal}");
        assert_eq!(lower_bounds(&output.stdout), [2.0, 3.0]);
        assert!(String::from_utf8_lossy(&output.stderr).contains("2 proved (0 of them earlier)"));
    }
}

#[test]
fn a_signal_ends_a_run_before_its_first_line() {
    let folder = tempfile::tempdir().unwrap();
    let pipe = folder.path().join("pipe");
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let child = start_on_pipe(Command::new(PROVER).args(["batch", "pipe", "--out-dir", "out"]), &folder, "");
    // This returns once the program has opened the other end, and so handles signals.
    let _writer = fs::File::options().write(true).open(pipe).unwrap();
    let output = stop(child, "TERM");
    assert_eq!(output.status.code(), Some(3));
    assert!(String::from_utf8_lossy(&output.stderr).contains("interrupted"));
}

#[test]
fn the_slurm_script_passes_a_signal_on_and_keeps_both_result_files() {
    let folder = tempfile::tempdir().unwrap();
    let whole = folder.path().join("out/results-1-of-1.jsonl");
    fs::create_dir(folder.path().join("out")).unwrap();
    fs::write(&whole, "earlier").unwrap();
    let child = start_on_pipe(slurm_task("1").args(["1", "-", "out"]), &folder, TWO_LINES_AND_A_PART);
    wait_for_both(&folder);
    assert_eq!(stop(child, "TERM").status.code(), Some(143));
    assert_eq!(lower_bounds(&fs::read(whole.with_extension("jsonl.part")).unwrap()), [2.0, 3.0]);
    assert_eq!(fs::read_to_string(whole).unwrap(), "earlier");
}
