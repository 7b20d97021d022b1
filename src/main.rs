//! The program `jsr-prove`.

/// The verifier and the search make many small allocations from several threads.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    jsr_prove::cli::run(std::env::args_os().collect()).into()
}
