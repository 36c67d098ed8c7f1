//! The `lamcheck` command.

// Nearly all of a run's time goes on making and freeing small nodes.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    lamcheck::cli::main()
}
