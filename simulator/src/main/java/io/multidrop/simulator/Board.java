package io.multidrop.simulator;

import java.util.ArrayList;
import java.util.List;

/**
 * Everything that a module holds, whatever protocol reaches it. Nothing runs by itself: {@link
 * #advance} works out what has happened since it was last called.
 */
final class Board {
  final Model model;
  final AnalogInputs inputs;
  final AnalogOutput output = new AnalogOutput();
  final DigitalIo digital;
  final Watchdog watchdog = new Watchdog();

  /** What a model does at power-on, beyond what all do. */
  final List<Runnable> atBoot = new ArrayList<>();

  /** What a model does all the time while it has power. */
  final List<Runnable> continually = new ArrayList<>();

  long now;
  Communication stored;
  Communication active;
  boolean powered;
  boolean initSwitch;
  boolean initMode;
  boolean restartAfterReply;
  int responseDelayMillis;
  DataFormat format = DataFormat.ENGINEERING;
  boolean modbusEngineering = true;
  boolean fast;

  long writeRequests;
  long eepromWrites;

  private boolean resetFlag;

  Board(Model model, Communication communication, long now) {
    this.model = model;
    this.inputs = new AnalogInputs(model);
    this.digital = new DigitalIo(model);
    this.stored = communication;
    this.active = communication;
    this.now = now;
  }

  /**
   * Time never goes back: a request is handled at its last byte, which may be ahead of the clock.
   */
  void advance(long time) {
    long before = now;
    now = Math.max(now, time);
    digital.move(before, now);
    if (powered) {
      if (watchdog.expire(now)) {
        digital.drive(digital.safe);
        output.jump(output.safe);
      }
      continually.forEach(Runnable::run);
    }
  }

  void boot() {
    powered = true;
    resetFlag = true;
    restartAfterReply = false;
    initMode = initSwitch;
    // A Trycom module's protocol is set by a switch, which INIT mode heeds.
    Protocol initProtocol = model.isTm() ? Protocol.DCON : stored.protocol();
    active =
        initMode ? new Communication(initProtocol, 0, 9600, CharacterFormat.N81, false) : stored;
    inputs.calibrating = false;
    watchdog.feed(now);
    digital.boot(watchdog.tripped ? digital.safe : digital.powerOn);
    output.jump(watchdog.tripped ? output.safe : output.powerOn);
    atBoot.forEach(Runnable::run);
  }

  /** A new address holds at once, except in INIT mode. The rest waits for the next start. */
  void store(Communication communication) {
    stored = communication;
    if (!initMode) {
      active = active.withAddress(communication.address());
    }
  }

  boolean initAllowed() {
    return initSwitch || initMode;
  }

  boolean takeResetFlag() {
    boolean flag = resetFlag;
    resetFlag = false;
    return flag;
  }

  double applied(int channel) {
    return inputs.applied(channel, now, stored.address());
  }

  /** A voltage or current channel's reading, in its range's unit. */
  double measured(int channel) {
    return inputs.range(channel).unit().fromField(inputs.measure(channel, applied(channel)));
  }
}
