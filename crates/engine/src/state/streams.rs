//! Streams. They all live in memory.

#[derive(Clone, Default)]
pub(crate) struct Streams {
    output: String,
}

impl Streams {
    /// What has been written to standard output since the last call.
    pub fn take_output(&mut self) -> String {
        std::mem::take(&mut self.output)
    }

    pub fn bytes(&self) -> usize {
        self.output.len()
    }
}
