package io.multidrop.server.site;

import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigList;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigParseOptions;
import com.typesafe.config.ConfigSyntax;
import com.typesafe.config.ConfigValue;
import com.typesafe.config.ConfigValueType;
import io.multidrop.drivers.text.BadFileException;
import io.multidrop.drivers.text.Yaml;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;

/** Reads HOCON into a tree that knows where each part stands. */
final class Hocon {
  static final int LARGEST = 1 << 20;

  private Hocon() {}

  static Yaml parse(String name, String text) throws BadFileException {
    try {
      return tree(
          name,
          ConfigFactory.parseString(
                  text,
                  ConfigParseOptions.defaults()
                      .setSyntax(ConfigSyntax.CONF)
                      .setOriginDescription(name))
              .resolve()
              .root());
    } catch (ConfigException e) {
      throw new BadFileException(
          name, e.origin() == null ? 0 : e.origin().lineNumber(), String.valueOf(e.getMessage()));
    }
  }

  private static Yaml tree(String name, ConfigValue value) {
    var place = new Yaml.Place(name, value.origin().lineNumber());
    if (value instanceof ConfigObject block) {
      var entries = new LinkedHashMap<String, Yaml>();
      block.entrySet().stream()
          .sorted(
              Comparator.comparingInt(
                      (Map.Entry<String, ConfigValue> entry) ->
                          entry.getValue().origin().lineNumber())
                  .thenComparing(Map.Entry::getKey))
          .forEach(entry -> entries.put(entry.getKey(), tree(name, entry.getValue())));
      return new Yaml.Mapping(place, entries);
    }
    if (value instanceof ConfigList list) {
      return new Yaml.Sequence(place, list.stream().map(item -> tree(name, item)).toList());
    }
    return value.valueType() == ConfigValueType.NULL
        ? new Yaml.Nothing(place)
        : new Yaml.Scalar(place, value.atKey("value").getString("value"));
  }
}
