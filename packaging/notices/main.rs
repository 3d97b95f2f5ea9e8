//! Prints the licence notices. Usage: notices CARGO TARGET [FLAG_FOR_CARGO...]

#[path = "mod.rs"]
mod notices;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [cargo, target, flags @ ..] = arguments.as_slice() else {
        return Err("usage: notices CARGO TARGET [FLAG_FOR_CARGO...]".into());
    };
    print!("{}", notices::text(cargo, target, flags)?);
    Ok(())
}
