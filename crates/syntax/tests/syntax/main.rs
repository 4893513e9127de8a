mod encodings;
mod generate;
mod library;
mod oracle;
mod properties;
mod reading;
mod writing;
