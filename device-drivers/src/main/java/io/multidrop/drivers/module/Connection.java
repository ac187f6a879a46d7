package io.multidrop.drivers.module;

import io.multidrop.drivers.bus.Exchange;
import io.multidrop.drivers.bus.Member;
import io.multidrop.drivers.description.Description;
import io.multidrop.drivers.description.Identity;
import io.multidrop.drivers.description.Point;
import io.multidrop.drivers.description.Profile;
import io.multidrop.drivers.description.Query;
import io.multidrop.drivers.description.Reading;
import io.multidrop.drivers.protocol.Reply;
import io.multidrop.drivers.text.Names;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes sure of a module before its values are trusted: confirms the model, reads the settings that
 * give values their meaning, and has the site's settings held. It works a request at a time, so
 * that the rest of the line goes on.
 */
final class Connection {
  private static final Logger LOG = LoggerFactory.getLogger(Connection.class);
  private static final long SECOND = 1_000_000_000;

  /** A module unheard for this long could have been replaced. */
  private static final long BLIND = 5 * SECOND;

  private static final long INCOMPLETE_RETRY = 30 * SECOND;

  private final Driver driver;
  private final Set<Point> needed = new LinkedHashSet<>();
  private final Set<Point> readFirst = new LinkedHashSet<>();

  /** Each returns whether it is done. Empty when the module is settled or lost. */
  private final Deque<BooleanSupplier> steps = new ArrayDeque<>();

  private volatile boolean settled;
  private boolean doubted;
  private boolean identified;
  private boolean everIdentified;
  private boolean everSettled;
  private boolean restartOrdered;
  private int stepFailures;
  private int flagFailures;
  private boolean flagSticks;
  private long waitingSince;
  private long flagReadAt;
  private long distrustedAt;
  private long againAt = Member.NEVER;

  Connection(Driver driver, Profile profile, long now) {
    this.driver = driver;
    distrustedAt = now - INCOMPLETE_RETRY;
    for (Point point : profile.points()) {
      point.needs().forEach(path -> profile.point(path).ifPresent(needed::add));
      point.heldBy().forEach(path -> profile.point(path).ifPresent(readFirst::add));
    }
    Stream.of(
            Profile.WATCHDOG_ENABLED,
            Profile.WATCHDOG_TIMEOUT,
            Profile.WATCHDOG_TRIPPED,
            Profile.FIRMWARE)
        .forEach(path -> profile.point(path).ifPresent(readFirst::add));
    readFirst.addAll(needed);
  }

  /** Starts again from the identity read. */
  void begin() {
    abandon();
    driver.values.makeAllVoid();
    steps.add(this::identify);
    steps.add(this::readResetFlag);
    addSettingSteps();
  }

  private void addSettingSteps() {
    againAt = flagFailures >= Link.TRIES ? againAt : Member.NEVER;
    readFirst.stream()
        .collect(
            Collectors.groupingBy(driver.profile::blockOf, LinkedHashMap::new, Collectors.toList()))
        .values()
        .forEach(
            points -> steps.add(() -> driver.reader.read(driver.reader.query(points)).isGood()));
    steps.addAll(driver.holder.steps());
  }

  void abandon() {
    steps.clear();
    settled = false;
    doubted = false;
    identified = false;
    stepFailures = 0;
    waitingSince = driver.now();
  }

  /**
   * A request failed. After one failure the reset flag tells whether all is as it was; after more,
   * only safe reads are sent.
   */
  void doubt(boolean wholly) {
    if (wholly || !identified || (settled && resetFlag() == null)) {
      begin();
    } else {
      doubted = true;
      waitingSince = driver.now();
    }
  }

  /**
   * A reply did not fit the settings as they were read. They are read again, but not for every such
   * reply.
   */
  void distrustSettings() {
    if (settled && driver.now() - distrustedAt > BLIND) {
      distrustedAt = driver.now();
      begin();
    }
  }

  /** The module was told to restart. */
  void restartOrdered() {
    restartOrdered = true;
    driver.link.expectBoot();
    begin();
  }

  boolean hasWork() {
    return doubted || !steps.isEmpty();
  }

  long waitingSince() {
    return waitingSince;
  }

  /** Whether its settings are known, so that its values can be handed out. */
  boolean isSettled() {
    return settled;
  }

  /** Whether a request can go to it with no check first. */
  boolean isReady() {
    if (settled && !doubted && driver.now() - driver.link.heardAt() > BLIND) {
      doubt(false);
    }
    return settled && !doubted;
  }

  /** Whether other points are decoded by this one. */
  boolean isNeeded(Point point) {
    return needed.contains(point);
  }

  /** Does what is left to do, at once. Returns whether the module is ready. */
  boolean catchUp(long deadline) {
    while (!isReady() && hasWork() && driver.now() < deadline && !driver.watchdog.isMuted()) {
      work();
    }
    return isReady();
  }

  void work() {
    if (doubted) {
      checkForRestart();
    } else {
      BooleanSupplier step = steps.getFirst();
      boolean done = step.getAsBoolean();
      // The step itself may have started everything again.
      if (step.equals(steps.peekFirst()) && (done || ++stepFailures >= Link.TRIES)) {
        steps.removeFirst();
        stepFailures = 0;
        againAt = done ? againAt : driver.now() + INCOMPLETE_RETRY;
      }
    }
    if (identified && !settled && !hasWork()) {
      settle();
    }
  }

  private void settle() {
    settled = true;
    restartOrdered = false;
    driver.link.forgetSetbacks();
    if (!everSettled) {
      everSettled = true;
      driver.watchdog.heartbeat();
    }
    driver.watchdog.look();
    driver.link.online(driver.holder.complaint());
    driver.values.tellAll();
    driver.demand.resume();
  }

  /** Asks a lost module who it is. */
  void probe() {
    flagFailures = 0;
    flagSticks = false;
    if (identify()) {
      steps.add(this::readResetFlag);
      addSettingSteps();
    }
  }

  /** Reads its name, and returns whether it answered as the model that it should be. */
  boolean identify() {
    Identity identity = driver.profile.identity().orElse(null);
    Query query =
        driver.reader.query(
            List.of(identity == null ? driver.profile.allPoints().get(0) : identity.name()));
    Exchange exchange = driver.link.ask(query.request(), false);
    if (!exchange.answered()) {
      return false;
    }
    if (identity != null) {
      String name =
          exchange.reply() instanceof Reply.Answer answer
                  && identity.name().decode(query.fields(answer.body()).get(0), driver)
                      instanceof Reading.Value value
              ? value.value().toString()
              : "";
      if (!accept(name)) {
        return false;
      }
    }
    identified = true;
    flagReadAt = driver.now();
    return true;
  }

  private boolean accept(String name) {
    ModuleSettings settings = driver.settings;
    Description.Recognition recognition =
        name.isEmpty()
            ? Description.Recognition.ANOTHER_MODEL
            : settings.description().recognise(settings.station().protocol(), name);
    if (recognition == Description.Recognition.ANOTHER_MODEL) {
      driver.link.lose(
          Health.WRONG_MODEL,
          "what answers at address "
              + settings.station().address()
              + " is no "
              + settings.description().model()
              + ": it "
              + (name.isEmpty() ? "refuses to give its name" : "calls itself " + Names.quote(name))
              + ". Correct the model or the address.");
      return false;
    }
    if (recognition == Description.Recognition.UNKNOWN_NAME && !everIdentified) {
      LOG.info(
          "{} calls itself {}, which neither confirms nor rules out a {}. It is served as one.",
          settings.name(),
          name,
          settings.description().model());
    }
    everIdentified = true;
    return true;
  }

  private @Nullable Point resetFlag() {
    return flagSticks || flagFailures >= Link.TRIES
        ? null
        : driver.profile.resetFlag().orElse(null);
  }

  /** Whether it has restarted since the last time of asking; null when that is not known. */
  private @Nullable Boolean askRestarted(Point flag) {
    Sample sample = driver.reader.read(flag);
    flagReadAt = driver.now();
    flagFailures = sample.isGood() ? 0 : flagFailures + 1;
    if (flagFailures >= Link.TRIES) {
      // It may only have met noise, so it is not given up on for good.
      againAt = driver.now() + INCOMPLETE_RETRY;
    }
    if (sample.value() == null) {
      driver.link.tell(new ModuleEvent.MayHaveRestarted());
      return null;
    }
    if (sample.value().equals(true)) {
      if (everSettled) {
        LOG.info("{} has restarted", driver.settings.name());
      }
      if (!restartOrdered) {
        driver.holder.forgetAttempts();
      }
      driver.watchdog.restarted();
      driver.link.tell(new ModuleEvent.Restarted(!everSettled));
    }
    return (Boolean) sample.value();
  }

  private boolean readResetFlag() {
    Point flag = resetFlag();
    Boolean restarted = flag == null ? Boolean.FALSE : askRestarted(flag);
    if (flag != null
        && Boolean.TRUE.equals(restarted)
        && Boolean.TRUE.equals(driver.reader.read(flag).value())) {
      // Reading does not clear this module's flag, so it would tell of a restart for ever.
      flagSticks = true;
    }
    return restarted != null;
  }

  /**
   * Makes sure that it lives and is as it was. If not, connecting starts again and this returns
   * false.
   */
  boolean checkForRestart() {
    doubted = false;
    Point flag = resetFlag();
    if (flag == null) {
      return identify();
    }
    if (Boolean.FALSE.equals(askRestarted(flag))) {
      return true;
    }
    if (identified) {
      begin();
    }
    return false;
  }

  /**
   * When to check a settled module. One that no poll reaches is asked once a second; one that is in
   * use is asked for its reset flag more rarely. Both give way on a crowded line.
   */
  long checkDue(long checkCost) {
    long round = checkCost * driver.bus.memberCount();
    long life = Math.max(SECOND, 5 * round);
    long alive = driver.demand.fastest() > life ? driver.link.heardAt() + life : Member.NEVER;
    long rarely = Math.max(2 * SECOND, round * (driver.bus.schedule().load() > 0.9 ? 500 : 20));
    return Math.min(
        Math.min(againAt, alive), resetFlag() == null ? Member.NEVER : flagReadAt + rarely);
  }

  void check() {
    if (driver.now() >= againAt) {
      flagFailures = 0;
      begin();
    } else {
      checkForRestart();
    }
  }
}
