//! The `ripup` program.

// Loading and routing make many small allocations from several threads.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    ripup::run_command(std::env::args_os().collect()).into()
}
