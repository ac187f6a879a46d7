package io.multidrop.simulator;

import java.util.Arrays;
import java.util.List;

/** The signals at the analog input terminals, each channel's range, and the converter's error. */
final class AnalogInputs {
  final int count;
  final double[] signal;
  final boolean[] open;

  /** Set where the signal of a thermistor channel is a resistance, not a temperature. */
  final boolean[] inOhms;

  final boolean[] moving;
  int enabled;
  boolean calibrating;
  double offsetError;
  double gainError;

  private final List<Range> offered;
  private final Range[] ranges;
  private final double[] zero;
  private final double[] gain;

  AnalogInputs(Model model) {
    count = model.analogInputs;
    offered = model.ranges();
    signal = new double[count];
    open = new boolean[count];
    inOhms = new boolean[count];
    moving = new boolean[count];
    zero = new double[count];
    gain = new double[count];
    ranges = new Range[count];
    enabled = (1 << count) - 1;
    Arrays.setAll(ranges, i -> model == Model.AD4P2C2 && i >= 2 ? offered(0x0D) : offered.get(0));
    Arrays.fill(signal, model == Model.TH8 ? 25 : 0);
    forgetCalibration();
  }

  Range offered(int code) {
    return Range.find(offered, code);
  }

  Range range(int channel) {
    return ranges[channel];
  }

  void setRange(int channel, int code) {
    ranges[channel] = offered(code);
  }

  void setAllRanges(int code) {
    Arrays.fill(ranges, offered(code));
  }

  boolean isEnabled(int channel) {
    return Digits.bit(enabled, channel);
  }

  void enable(int mask) {
    enabled = Refused.below(1 << count, mask);
  }

  /** What is at the terminals. A moving signal is a sine over the middle 80% of the range. */
  double applied(int channel, long now, int address) {
    if (open[channel]) {
      return 0;
    }
    if (!moving[channel]) {
      return signal[channel];
    }
    Range range = ranges[channel];
    double angle = 2 * Math.PI * (now / 1e9) / (20 + 5.0 * channel) + address + channel;
    return range
        .unit()
        .toField(range.min() + (range.max() - range.min()) * (0.5 + 0.4 * Math.sin(angle)));
  }

  /** What the module makes of a signal, after its error and its calibration. */
  double measure(int channel, double applied) {
    return (raw(applied) - zero[channel]) * gain[channel];
  }

  void zero(int channel, double applied) {
    zero[channel] = raw(applied);
  }

  /** Takes the applied signal for {@code fullScale}, whatever it is, as a real module does. */
  void span(int channel, double applied, double fullScale) {
    double swing = raw(applied) - zero[channel];
    if (swing > 0) {
      gain[channel] = fullScale / swing;
    }
  }

  void forgetCalibration() {
    Arrays.fill(zero, 0);
    Arrays.fill(gain, 1);
  }

  private double raw(double applied) {
    return applied * (1 + gainError) + offsetError;
  }
}
