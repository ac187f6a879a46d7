package io.multidrop.drivers.line;

import com.fazecast.jSerialComm.SerialPort;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** What the operating system says of its serial ports. */
public final class Ports {
  /** A port, with the names that stay the same when adapters are plugged in in another order. */
  public record Port(String name, String description, List<String> stableNames) {}

  private static final Path LINKS = Path.of("/dev/serial");

  private Ports() {}

  public static List<Port> list() throws LineException {
    try {
      return Arrays.stream(SerialPort.getCommPorts())
          .map(
              port -> {
                String name = port.getSystemPortPath().replace("\\\\.\\", "");
                return new Port(name, port.getPortDescription(), stableNames(name));
              })
          .sorted(Comparator.comparing(Port::name))
          .toList();
    } catch (LinkageError e) {
      throw SerialLine.noLibrary();
    }
  }

  /** The links that Linux keeps to a port: by the adapter's serial number, then by its socket. */
  public static List<String> stableNames(String port) {
    return stableNames(port, LINKS);
  }

  static List<String> stableNames(String port, Path folder) {
    try (Stream<Path> links = Files.walk(folder, 2)) {
      Path device = Path.of(port).toRealPath();
      return links
          .filter(link -> Files.isSymbolicLink(link) && leadsTo(link, device))
          .map(Path::toString)
          .sorted()
          .toList();
    } catch (IOException | InvalidPathException e) {
      return List.of();
    }
  }

  private static boolean leadsTo(Path link, Path device) {
    try {
      return link.toRealPath().equals(device);
    } catch (IOException e) {
      return false;
    }
  }

  /** Why a port that is locked cannot be opened, and what to do. */
  static String held(String port) {
    ProcessHandle holder = holder(port).orElse(null);
    if (holder == null) {
      return "the port "
          + port
          + " is held by another program, perhaps a running Multidrop server. Stop that program"
          + " first.";
    }
    String program = holder.info().command().orElse("").replaceFirst(".*/", "");
    boolean ours =
        holder.info().commandLine().orElse("").toLowerCase(Locale.ROOT).contains("multidrop");
    return "the port "
        + port
        + " is held by another program: process "
        + holder.pid()
        + (ours ? ", a running Multidrop" : program.isEmpty() ? "" : ", " + program)
        + ". A line has one master, so stop that program first.";
  }

  /** Linux lists each lock as {@code 1: FLOCK ADVISORY WRITE pid major:minor:inode 0 EOF}. */
  private static Optional<ProcessHandle> holder(String port) {
    try {
      Path device = Path.of(port);
      long filesystem = (Long) Files.getAttribute(device, "unix:dev");
      String id =
          String.format(
              Locale.ROOT,
              "%02x:%02x:%d",
              (filesystem >> 8) & 0xFFF,
              (filesystem & 0xFF) | ((filesystem >> 12) & 0xFFF00),
              (Long) Files.getAttribute(device, "unix:ino"));
      return Files.readAllLines(Path.of("/proc/locks")).stream()
          .map(line -> line.split("\\s+", -1))
          .filter(fields -> fields.length > 5 && fields[5].equals(id))
          .findFirst()
          .flatMap(fields -> ProcessHandle.of(Long.parseLong(fields[4])));
    } catch (IOException | UnsupportedOperationException | IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  /** Why this user may not open a port, and what to do. */
  static String denied(String port) {
    String problem = "this user may not open " + port + ". ";
    String group = "dialout";
    try {
      PosixFileAttributes file = Files.readAttributes(Path.of(port), PosixFileAttributes.class);
      group = file.group().getName();
      if (group.equals("root")
          || !file.permissions()
              .containsAll(
                  List.of(PosixFilePermission.GROUP_READ, PosixFilePermission.GROUP_WRITE))) {
        return problem
            + "It belongs to "
            + file.owner().getName()
            + " alone. Run as that user, or give the port to a group with a udev rule"
            + " (GROUP=\"dialout\", MODE=\"0660\").";
      }
    } catch (IOException | UnsupportedOperationException | InvalidPathException e) {
      // The usual group is the best guess.
    }
    return problem
        + "Add the user to the port's group (`sudo usermod -aG "
        + group
        + " $USER`) and log in again.";
  }
}
