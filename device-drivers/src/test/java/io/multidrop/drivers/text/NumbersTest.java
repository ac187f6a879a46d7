package io.multidrop.drivers.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NumbersTest {
  @ParameterizedTest
  @CsvSource({"08, 8", "010, 10", "0x1F, 31", "-.5, -0.5", "+1e3, 1000", "−4, -4"})
  void leadingZerosAreDecimal(String typed, BigDecimal value) {
    assertThat(Numbers.parse(typed)).isEqualByComparingTo(value);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "0A | write 0x0A, or write 10",
        "1,5 | as in 1.5",
        "NaN | such as 12",
        "1e999999 | is not a number"
      })
  void whatIsNoNumberGetsWhatToWrite(String typed, String message) {
    assertThatThrownBy(() -> Numbers.parse(typed)).hasMessageContaining(message);
  }

  @Property(tries = 500, seed = "8")
  void whatIsShownReadsBack(@ForAll Random random) {
    double value = random.nextGaussian() * Math.pow(10, random.nextInt(-45, 45));

    assertThat(Numbers.parse(Numbers.show(value)).doubleValue()).isEqualTo(value);
  }
}
