//! A release binary holds the console, so it is stale whenever the console has been rebuilt.
//! A debug binary reads the same folder from disk.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("PROFILE").is_ok_and(|profile| profile == "release") {
        println!("cargo::rerun-if-changed=../../dist");
        if !std::path::Path::new("../../dist/index.html").exists() {
            println!(
                "cargo::error=the console has not been built: run scripts/build, which builds it and then the server"
            );
        }
    }
}
