//! The `spr` program.

#[global_allocator]
static ALLOCATOR: spr::program::Meter = spr::program::Meter;

fn main() -> std::process::ExitCode {
    spr::program::main()
}
