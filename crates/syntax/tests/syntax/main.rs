mod encodings;
mod generate;
mod oracle;
mod properties;
mod reading;
mod writing;
