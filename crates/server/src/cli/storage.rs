//! Where the data and the encryption key are.

use std::{
    env,
    fs::{self, DirBuilder, OpenOptions},
    io::{self, ErrorKind, Write},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use tallyhouse_engine::{EncryptionKey, Engine};
use tallyhouse_store::Location;

const KEY_VARIABLE: &str = "TALLYHOUSE_ENCRYPTION_KEY";

const KEY_FILE: &str = "encryption.key";
const DATABASE_FILE: &str = "tallyhouse.db";
pub const KEY_ADVICE: &str =
    "put the encryption.key of the old data folder into this one, or set TALLYHOUSE_ENCRYPTION_KEY";

#[derive(clap::Args)]
pub struct Storage {
    /// Folder for the SQLite file and the encryption key [default: your data folder]
    #[arg(long, global = true, env = "TALLYHOUSE_DATA", value_name = "DIR")]
    data: Option<PathBuf>,
    /// Use PostgreSQL: postgres://user:password@host/database
    #[arg(long, global = true, env = "TALLYHOUSE_DATABASE_URL", value_name = "URL", hide_env_values = true)]
    database_url: Option<String>,
}

impl Storage {
    fn folder(&self) -> Result<PathBuf> {
        let folder = self.data.clone().or_else(|| Some(dirs::data_dir()?.join("tallyhouse")));
        folder.context("there is no default data folder here; pass --data")
    }

    fn postgres(&self) -> Option<String> {
        self.database_url.clone().filter(|url| !url.is_empty())
    }

    pub fn location(&self) -> Result<Location> {
        if let Some(url) = self.postgres() {
            return Ok(Location::Postgres(url));
        }
        let folder = self.folder()?;
        make_private_folder(&folder).with_context(|| format!("cannot create {}", folder.display()))?;
        Ok(Location::Sqlite(folder.join(DATABASE_FILE)))
    }

    pub fn open(&self) -> Result<Engine> {
        let folder = self.folder()?;
        Ok(Engine::open(self.location()?, |store_is_new| find_key(&folder, store_is_new))?)
    }

    /// A mistyped folder must not pass for an empty store.
    pub fn open_existing(&self) -> Result<Engine> {
        let file = self.folder()?.join(DATABASE_FILE);
        ensure!(self.postgres().is_some() || file.exists(), "there is no store at {}", file.display());
        self.open()
    }

    pub fn key_if_any(&self) -> Result<Option<EncryptionKey>> {
        let folder = self.folder()?;
        let is_there = env::var_os(KEY_VARIABLE).is_some() || folder.join(KEY_FILE).exists();
        Ok(is_there.then(|| find_key(&folder, false)).transpose()?)
    }
}

fn make_private_folder(folder: &Path) -> io::Result<()> {
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(folder)
}

fn find_key(folder: &Path, store_is_new: bool) -> io::Result<EncryptionKey> {
    let decode = |text: &str, source: &str| {
        EncryptionKey::from_hex(text)
            .ok_or_else(|| io::Error::other(format!("{source} must hold 64 hexadecimal digits")))
    };
    if let Ok(text) = env::var(KEY_VARIABLE) {
        return decode(&text, KEY_VARIABLE);
    }
    let path = folder.join(KEY_FILE);
    if store_is_new && !path.exists() {
        write_new_key(folder, &path)?;
    }
    let text = fs::read_to_string(&path).map_err(|error| {
        let advice = format!("restore that file, or set {KEY_VARIABLE} to the key that this database was set up with");
        io::Error::other(format!("cannot read the encryption key at {} ({error}): {advice}", path.display()))
    })?;
    decode(&text, &path.display().to_string())
}

/// The key is written whole and then linked into place, so of two processes that start at once,
/// both end up reading the same one.
fn write_new_key(folder: &Path, path: &Path) -> io::Result<()> {
    make_private_folder(folder)?;
    let draft = folder.join(format!("encryption.key.{}", std::process::id()));
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let mut file = options.write(true).create(true).truncate(true).open(&draft)?;
    writeln!(file, "{}", EncryptionKey::generate().to_hex())?;
    file.sync_all()?;
    let linked = fs::hard_link(&draft, path);
    fs::remove_file(&draft)?;
    #[cfg(unix)]
    fs::File::open(folder)?.sync_all()?;
    linked.or_else(|error| if error.kind() == ErrorKind::AlreadyExists { Ok(()) } else { Err(error) })
}
