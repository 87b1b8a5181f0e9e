//! One file for each way to write a net.

pub(crate) mod debug;
mod lola;
pub(crate) mod nupn;
mod pnml;
pub(crate) mod skeleton;
mod smpt;
mod tina;
pub(crate) mod tpn;

pub use lola::Lola;
pub use pnml::Pnml;
pub use smpt::Smpt;
pub use tina::Tina;
