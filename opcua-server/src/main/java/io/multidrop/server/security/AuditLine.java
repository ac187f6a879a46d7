package io.multidrop.server.security;

import static java.util.Objects.requireNonNullElse;

import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Locale;
import java.util.StringJoiner;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.ByteString;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.structured.WriteValue;
import org.jspecify.annotations.Nullable;

/** An audit entry as one line of JSON. */
final class AuditLine {
  private static final int VERSION = 1;
  private static final int MAX_ELEMENTS = 16;

  private final StringJoiner fields = new StringJoiner(",", "{", "}").add("\"v\":" + VERSION);

  private AuditLine() {}

  static String of(AuditEntry entry) {
    var line = new AuditLine();
    line.text("time", entry.time().truncatedTo(ChronoUnit.MILLIS).toString());
    line.text("action", entry.action().name().toLowerCase(Locale.ROOT));
    line.text("outcome", entry.outcomeName());
    line.text("user", entry.user());
    line.text("address", entry.client().address());
    line.text("application", entry.client().application());
    line.text("certificate", entry.client().certificate());
    if (entry.detail() instanceof AuditEntry.Write write) {
      WriteValue request = write.request();
      line.text("node", nameOf(request.getNodeId()));
      if (!request.getAttributeId().equals(AttributeId.Value.uid())) {
        line.value("attribute", request.getAttributeId());
      }
      line.value("old", write.oldValue());
      line.value("new", request.getValue().value());
    } else if (entry.detail() instanceof AuditEntry.Call call) {
      line.text("node", nameOf(call.request().getObjectId()));
      line.text("method", nameOf(call.request().getMethodId()));
      line.value(
          "arguments", requireNonNullElse(call.request().getInputArguments(), new Variant[0]));
    }
    line.text("reason", entry.reason());
    return line.fields.toString();
  }

  /** Namespace indexes can change between runs, and our string ids speak for themselves. */
  static String nameOf(NodeId id) {
    return id.getIdentifier() instanceof String name ? name : id.toParseableString();
  }

  private void text(String name, String text) {
    if (!text.isEmpty()) {
      value(name, text);
    }
  }

  private void value(String name, Object value) {
    fields.add(Text.quoted(name) + ":" + json(value, 0));
  }

  private static String json(@Nullable Object value, int depth) {
    if (value instanceof Variant variant) {
      return json(variant.value(), depth);
    }
    if (value instanceof Object[] array) {
      var elements = new StringJoiner(",", "[", "]");
      int shown = depth < 2 ? Math.min(array.length, MAX_ELEMENTS) : 0;
      Arrays.stream(array, 0, shown).forEach(element -> elements.add(json(element, depth + 1)));
      return (shown < array.length ? elements.add("\"...\"") : elements).toString();
    }
    if (value == null
        || value instanceof Boolean
        || (value instanceof Number number && Double.isFinite(number.doubleValue()))) {
      return String.valueOf(value);
    }
    if (value instanceof LocalizedText text) {
      return json(text.text(), depth);
    }
    if (value instanceof ByteString bytes) {
      return Text.quoted(HexFormat.of().formatHex(bytes.bytesOrEmpty()));
    }
    return Text.quoted(value.toString());
  }
}
