"""Files that were sent to the desk, and how each person's files are to be read."""

from sqlalchemy import ARRAY, JSON, BigInteger, Boolean, Column, DateTime, ForeignKey, Integer, LargeBinary, Text, false
from sqlalchemy.dialects.postgresql import JSONB

from store.tables.columns import key, link, optional, required, timestamp
from store.tables.desk import desk_table

uploads = desk_table(
    "uploads",
    "Files sent together, with their preview. A row lasts a day.",
    key("upload_id", Text, "The random part of the preview's address."),
    link("account_id", "desk.accounts.account_id", "Who sent it.", ondelete="CASCADE"),
    required("title", Text, "The first file's name, and how many follow."),
    required("size", BigInteger, "The bytes sent."),
    required("is_large", Boolean, "Whether it waits its turn among the large ones."),
    timestamp("sent_at", "When it was sent."),
    optional("preview", JSON, "How each file is read, and what it would change."),
    optional("seal", Text, "A digest of that, which the import must match."),
    required("is_outdated", Boolean, "Whether an import found the archive changed.", server_default=false()),
    optional("imported_at", DateTime(timezone=True), "Set in the transaction that imports it."),
    optional("replaces", Integer, "The delivery whose place it is to take."),
    optional("replaced_imports", ARRAY(Integer), "The imports of that delivery which stood when it was sent."),
    required("drops_the_rest", Boolean, "Whether those go for which no file was sent.", server_default=false()),
)
upload_files = desk_table(
    "upload_files",
    "The bytes of an upload, until it is imported.",
    Column(
        "upload_id", Text, ForeignKey(uploads.c.upload_id, ondelete="CASCADE"), primary_key=True, comment="The upload."
    ),
    key("position", Integer, "The file's place in it."),
    required("name", Text, "The file's own name."),
    required("content", LargeBinary, "The file as sent."),
)
remembered_answers = desk_table(
    "remembered_answers",
    "How a person's last file of each layout was read.",
    link("account_id", "desk.accounts.account_id", "Who answered.", ondelete="CASCADE", primary_key=True),
    key("layout", Text, "A digest of the file's titles."),
    required("options", JSONB, "The answers, as options of an import."),
    required("source", Text, "That file's name."),
)
