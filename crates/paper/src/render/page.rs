//! Plain text in lines of limited width.

const WIDTH: usize = 100;

#[derive(Default)]
pub struct Page(pub String);

impl Page {
    pub fn blank(&mut self) {
        self.0.push('\n');
    }

    pub fn line(&mut self, text: &str) {
        self.hanging("", text);
    }

    /// Writes `text` after `prefix`, broken at spaces and indented to where it began.
    pub fn hanging(&mut self, prefix: &str, text: &str) {
        let indent = prefix.chars().count();
        let mut column = indent;
        self.0.push_str(prefix);
        for word in text.split_inclusive(' ') {
            if column > indent && column + word.trim_end().chars().count() > WIDTH {
                self.end_line();
                self.0.push_str(&" ".repeat(indent));
                column = indent;
            }
            self.0.push_str(word);
            column += word.chars().count();
        }
        self.end_line();
    }

    fn end_line(&mut self) {
        self.0.truncate(self.0.trim_end_matches(' ').len());
        self.0.push('\n');
    }
}
