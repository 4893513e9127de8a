//! The hash functions behind `library(sha)` and `library(md5)`.

use sha2::Digest;

use super::TEXTS;
use crate::builtins::{Table, require};
use crate::database::Native;
use crate::machine::{Flow, Machine, Stop};
use crate::shadow::Form;

pub(in crate::builtins) const NATIVES: Table<Native> = &[("$digest", 3, digest)];

/// `'$digest'(+Algorithm, +Text, -Bytes)`, of the text in UTF-8.
fn digest(m: &mut Machine) -> Flow {
    let [algorithm, text, bytes] = m.args();
    let (algorithm, source) = (require::name(m, algorithm)?, m.source(text, TEXTS, "text")?);
    let text = m.concretize(source);
    let data = text.as_bytes();
    let digest = match m.store.symbols.name(algorithm).as_str() {
        "md5" => md5::Md5::digest(data).to_vec(),
        "sha1" => sha1::Sha1::digest(data).to_vec(),
        "sha224" => sha2::Sha224::digest(data).to_vec(),
        "sha256" => sha2::Sha256::digest(data).to_vec(),
        "sha384" => sha2::Sha384::digest(data).to_vec(),
        "sha512" => sha2::Sha512::digest(data).to_vec(),
        other => return Err(Stop::Unsupported(format!("the hash function {other}")).into()),
    };
    m.unify_form(bytes, String::from_iter(digest.into_iter().map(char::from)), Form::Codes)
}
