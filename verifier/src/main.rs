//! The program `jsr-verify`.

fn main() -> std::process::ExitCode {
    jsr_verify::cli::run(std::env::args_os().collect()).into()
}
