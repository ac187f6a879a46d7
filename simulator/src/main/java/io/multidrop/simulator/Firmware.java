package io.multidrop.simulator;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Takes a request to the model's commands or registers, and makes the reply. */
final class Firmware {
  private final Board board;
  private final Commands commands;
  private final UnaryOperator<byte[]> modbus;

  Firmware(Board board) {
    this.board = board;
    commands = new Commands(board);
    if (board.model == Model.C68) {
      modbus = TrycomC68.install(board, commands);
    } else {
      Registers registers = new Registers(board);
      modbus = registers::execute;
      if (board.model == Model.C28) {
        TrycomC28.install(board, commands);
      } else {
        TmSystem.install(board, commands, registers);
      }
    }
  }

  /** Whether the module reads the frame as one for it, or for everyone. */
  boolean hears(Frame frame) {
    Communication active = board.active;
    if (!board.powered
        || frame.protocol() != active.protocol()
        || (frame.address() != active.address() && !isBroadcast(frame))) {
      return false;
    }
    if (frame.protocol() != Protocol.DCON || !active.checksum()) {
      return true;
    }
    int length = frame.body().length - 2;
    return length >= 3 && frame.text().endsWith(Digits.hex(Checks.sum(frame.body(), length), 2));
  }

  /** Modbus address 0 is for everyone, except that a TRP-C68 in INIT mode takes it for its own. */
  boolean isBroadcast(Frame frame) {
    return frame.protocol() == Protocol.DCON
        ? frame.address() == Frame.EVERYONE
        : frame.address() == 0 && board.model.isTm();
  }

  /** Handles a frame that the module {@link #hears}. */
  @Nullable Reply answer(Frame frame, long turnaroundNanos) {
    long delay = turnaroundNanos + board.responseDelayMillis * 1_000_000L;
    return frame.protocol() == Protocol.DCON ? dcon(frame, delay) : modbus(frame, delay);
  }

  /** Runs a DCON command, whatever its address, and returns the reply's text. */
  @Nullable String execute(String command) {
    Answer answer = commands.execute(withoutAddress(command));
    return answer == null ? null : answer.text(board.stored.address());
  }

  private @Nullable Reply dcon(Frame frame, long delay) {
    boolean checksum = board.active.checksum();
    String text = frame.text().substring(0, frame.body().length - (checksum ? 2 : 0));
    if (isBroadcast(frame)) {
      if (text.equals("~**")) {
        board.watchdog.feed(board.now);
      } else if (text.equals("#**")) {
        board.digital.takeSample();
      }
      return null;
    }
    Answer answer = commands.execute(withoutAddress(text));
    if (answer == null) {
      return null;
    }
    // The stored address is the new one after %AANN, and the real one in INIT mode.
    byte[] body = answer.text(board.stored.address()).getBytes(ISO_8859_1);
    return new Reply(Protocol.DCON, checksum, body, answer.addressed(), delay);
  }

  private @Nullable Reply modbus(Frame frame, long delay) {
    byte[] request = frame.body();
    boolean broadcast = isBroadcast(frame);
    if (!broadcast) {
      board.watchdog.feed(board.now);
    } else if (request[0] <= 4) {
      return null;
    }
    byte[] pdu;
    try {
      pdu = modbus.apply(request);
    } catch (Refused e) {
      pdu = Digits.bytes(request[0] | 0x80, e.code);
    }
    return broadcast
        ? null
        : new Reply(
            frame.protocol(), false, Digits.join(Digits.bytes(frame.address()), pdu), true, delay);
  }

  private static String withoutAddress(String command) {
    return command.charAt(0) + command.substring(3);
  }
}
