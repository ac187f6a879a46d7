package io.multidrop.drivers.bus;

import io.multidrop.drivers.line.Line;
import io.multidrop.drivers.line.LineException;
import io.multidrop.drivers.line.LineSettings;
import io.multidrop.drivers.line.Ticker;
import io.multidrop.drivers.protocol.Reply;
import io.multidrop.drivers.protocol.Request;
import io.multidrop.drivers.protocol.Station;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps a bus's line open, and tells the members when it is lost or has gone silent. */
final class Port {
  private static final Logger LOG = LoggerFactory.getLogger(Port.class);
  private static final long RETRY = 500_000_000;

  /** So many modules silent in a row are a fault of the line. */
  private static final int SILENT_MODULES = 4;

  private final String name;
  private final Line line;
  private final LineSettings settings;
  private final Ticker ticker;
  private final Transceiver transceiver;
  private final List<Member> members;
  private final Counters counters;
  private final Set<Member> silent = new HashSet<>();
  final List<Runnable> listeners = new CopyOnWriteArrayList<>();

  private volatile boolean open;
  private volatile String problem = "";
  private volatile long lateReplies;
  private long retryAt;
  private int silences;

  Port(
      String name,
      Line line,
      LineSettings settings,
      Ticker ticker,
      Trace trace,
      List<Member> members,
      Counters counters) {
    this.name = name;
    this.line = line;
    this.settings = settings;
    this.ticker = ticker;
    this.transceiver = new Transceiver(line, settings, ticker, trace);
    this.members = members;
    this.counters = counters;
    retryAt = ticker.nanos();
  }

  /**
   * Opens the port if it is time to, and waits out a late reply. Returns how long it will stay
   * unusable at least.
   */
  long prepare() {
    try {
      if (!open && ticker.nanos() >= retryAt) {
        transceiver.open();
        LOG.info("{}: {} is open", name, settings.port());
        open = true;
        problem = "";
        members.forEach(Member::portOpened);
        listeners.forEach(Runnable::run);
      }
      if (open) {
        transceiver.settle();
        if (lateReplies < transceiver.lateReplies()) {
          lateReplies = transceiver.lateReplies();
          counters.error("a reply came after the time-out. Raise the line's timeout.");
          silences = 0;
          silent.clear();
        }
      }
    } catch (LineException e) {
      lose(e);
    }
    return open ? 0 : Math.max(1, retryAt - ticker.nanos());
  }

  /**
   * With {@code changes}, the request must not reach the module after it was reported as
   * unanswered.
   */
  Exchange exchange(Member member, String who, Station station, Request request, boolean changes) {
    long start = ticker.nanos();
    boolean wasOpen = open;
    Exchange exchange = null;
    if (changes) {
      // An echo is told from a confirmation by its timing, which other work would blur.
      catchUp();
    }
    try {
      if (open) {
        long heard = transceiver.bytesHeard();
        exchange = transceiver.exchange(who, station, request);
        silences = transceiver.bytesHeard() > heard || !exchange.sent() ? 0 : silences + 1;
        // Only a new connection shows that a socket was half-open, and only a reset empties its
        // buffer.
        if (settings.isTcp() && silences >= (changes ? 1 : 2)) {
          transceiver.reconnect();
        }
        noteSilence(member, exchange);
      }
    } catch (LineException e) {
      lose(e);
    }
    return exchange != null
        ? exchange
        : new Exchange(new Reply.Silence(), wasOpen, start, ticker.nanos(), ticker.now());
  }

  private void noteSilence(Member member, Exchange exchange) {
    if (!(exchange.reply() instanceof Reply.Silence)) {
      silent.clear();
    } else if (member.failures() == 0 && silent.add(member) && silent.size() == SILENT_MODULES) {
      members.forEach(Member::lineSilent);
    }
  }

  void postpone(Runnable work) {
    transceiver.postpone(work);
  }

  void catchUp() {
    transceiver.catchUp();
  }

  /** After a probe, whose reply names its sender. */
  void settleBriefly() {
    transceiver.shortenWait();
    prepare();
  }

  long untilSilent() {
    return transceiver.untilSilent();
  }

  boolean broadcast(Station station, String body, String purpose) {
    try {
      return open && transceiver.broadcast(station, body, purpose);
    } catch (LineException e) {
      lose(e);
      return false;
    }
  }

  private void lose(LineException e) {
    line.close();
    String why = String.valueOf(e.getMessage());
    retryAt = ticker.nanos() + RETRY;
    open = false;
    silent.clear();
    if (!why.equals(problem)) {
      LOG.warn("{}: {}", name, why);
      problem = why;
      counters.error(why);
      listeners.forEach(Runnable::run);
      members.forEach(member -> member.portLost(why));
    }
  }

  void close() {
    open = false;
    line.close();
  }

  boolean isOpen() {
    return open;
  }

  String problem() {
    return problem;
  }

  long lateReplies() {
    return lateReplies;
  }
}
