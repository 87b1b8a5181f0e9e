//! One file for each way to write a net.

mod debug;
mod greatspn;
mod limits;
mod lola;
mod nupn;
mod pnml;
mod skeleton;
mod smpt;
mod tina;
mod tpn;

pub use debug::coloured_net;
pub use greatspn::{LegacyDef, LegacyNet, Project};
pub(crate) use limits::Limits;
pub use lola::Lola;
pub use nupn::Nupn;
pub use pnml::Pnml;
pub use skeleton::skeleton;
pub use smpt::Smpt;
pub use tina::Tina;
pub use tpn::ring_script;
