package io.multidrop.server.history;

import java.nio.file.Path;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteErrorCode;

/** The history file cannot be used. The message says which file, why, and what to do. */
public final class HistoryException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final boolean damage;

  HistoryException(String message, boolean damage, @Nullable Throwable cause) {
    super(message, cause);
    this.damage = damage;
  }

  static HistoryException damaged(Path file, @Nullable Throwable cause) {
    return new HistoryException(
        file + " is damaged. Restore it from a backup, or salvage it with sqlite3's .recover.",
        true,
        cause);
  }

  static HistoryException of(Path file, Throwable cause) {
    if (cause instanceof HistoryException known) {
      return known;
    }
    int code = cause instanceof SQLException sql ? sql.getErrorCode() & 0xFF : 0;
    if (code == SQLiteErrorCode.SQLITE_CORRUPT.code || code == SQLiteErrorCode.SQLITE_NOTADB.code) {
      return damaged(file, cause);
    }
    String message =
        code == SQLiteErrorCode.SQLITE_FULL.code
            ? "The disk that holds %s is full. Free some space, or lower history.max-size."
                .formatted(file)
            : "%s cannot be used: %s. Check the disk's free space and the folder's permissions."
                .formatted(file, cause.getMessage());
    return new HistoryException(message, false, cause);
  }

  boolean isDamage() {
    return damage;
  }
}
