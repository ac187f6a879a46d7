package io.multidrop.server.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.multidrop.server.history.HistoryCsv;
import io.multidrop.server.history.HistoryFile;
import io.multidrop.server.history.Recorded;
import io.multidrop.server.plant.PlantModule;
import io.multidrop.server.plant.Tag;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A channel's recorded values, for a chart or as CSV. */
final class Trends {
  record Trend(List<Thinner.Point> points) {}

  private record Asked(HistoryCsv.Variable variable, Instant from, Instant to) {}

  private final Served served;

  /** A long trend keeps a core busy, so the charts of all pages take turns. */
  private final Semaphore charts = new Semaphore(1, true);

  /** Apart from the charts, as a download lasts as long as its client likes. */
  private final Semaphore downloads = new Semaphore(2, true);

  Trends(Served served) {
    this.served = served;
  }

  Reply points(Query query) throws Refusal {
    Asked asked = asked(query);
    String id = asked.variable().id();
    long from = asked.from().toEpochMilli();
    var thinner = new Thinner(from, asked.to().toEpochMilli());
    take(charts, 10);
    try (HistoryFile file = HistoryFile.open(served.historyDir())) {
      file.before(id, asked.from())
          .ifPresent(held -> thinner.add(new Thinner.Point(from, plotted(held))));
      file.changes(id, asked.from(), asked.to())
          .forEach(
              each -> thinner.add(new Thinner.Point(each.time().toEpochMilli(), plotted(each))));
    } finally {
      charts.release();
    }
    return Reply.json(200, new Trend(thinner.finish()));
  }

  Reply csv(Query query) throws Refusal {
    Asked asked = asked(query);
    take(downloads, 1);
    return new Reply(
        200,
        "text/csv; charset=utf-8",
        new Reply.Body() {
          @Override
          public void writeTo(OutputStream out) throws IOException {
            var text = new BufferedWriter(new OutputStreamWriter(out, UTF_8));
            // Without the mark, Excel reads °C as Windows-1252.
            text.write('\uFEFF');
            try (HistoryFile file = HistoryFile.open(served.historyDir())) {
              HistoryCsv.write(file, List.of(asked.variable()), asked.from(), asked.to(), text);
            }
            text.flush();
          }

          @Override
          public void release() {
            downloads.release();
          }
        });
  }

  private Asked asked(Query query) throws Refusal {
    String id = query.one("id").orElse("");
    Instant from = query.time("from");
    Instant to = query.time("to");
    if (!from.isBefore(to)) {
      throw new Refusal(400, "Give a from that is before to.");
    }
    for (PlantModule module : served.plant().module(id.split("\\.", 2)[0]).stream().toList()) {
      for (Tag tag : Layout.tagsOf(module)) {
        if (tag.id().equals(id)) {
          String name = requireNonNullElse(Layout.row(module, tag).name(), "");
          return new Asked(new HistoryCsv.Variable(id, name, tag.unit()), from, to);
        }
      }
    }
    throw new Refusal(404, "There is no such channel. Give an id such as tank.AI2.Value.");
  }

  private static @Nullable Double plotted(Recorded recorded) {
    if (recorded.value() instanceof Boolean on) {
      return on ? 1.0 : 0.0;
    }
    return recorded.value() instanceof Number number && Double.isFinite(number.doubleValue())
        ? number.doubleValue()
        : null;
  }

  private static void take(Semaphore turns, int seconds) throws Refusal {
    try {
      if (turns.tryAcquire(seconds, TimeUnit.SECONDS)) {
        return;
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    throw new Refusal(503, "The history is busy with other pages. Try again in a moment.");
  }
}
