use std::io::{self, BufWriter, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::base::Error;

/// Writes a file whole or not at all. A name that ends in `.gz` is compressed.
pub fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    replace(path, write).map_err(|error| Error::writing(path, &error))
}

fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let compress = path.extension().is_some_and(|extension| extension == "gz");
    let old = path.metadata().ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // Renaming would put a plain file in the place of a device or pipe.
        return fill(&std::fs::File::create(path)?, compress, write);
    }
    // A symbolic link stays, and the file behind it is replaced.
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    // Unlike tempfile's own, this file gets the permissions that any new file would.
    let file = tempfile::Builder::new()
        .prefix(".ripup")
        .make_in(path.parent().unwrap_or(&path), |path| std::fs::File::create_new(path))?;
    if let Some(old) = &old {
        file.as_file().set_permissions(old.permissions())?;
    }
    fill(file.as_file(), compress, write)?;
    if old.is_some() {
        // Some file systems tell of a full disk only now, while the old file can still be kept.
        file.as_file().sync_data()?;
    }
    file.persist(path)?;
    Ok(())
}

fn fill(
    file: &std::fs::File,
    compress: bool,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    if compress {
        let mut packed = BufWriter::new(GzEncoder::new(file, Compression::fast()));
        write(&mut packed)?;
        packed.into_inner()?.finish().map(drop)
    } else {
        let mut plain = BufWriter::new(file);
        write(&mut plain)?;
        plain.flush()
    }
}
