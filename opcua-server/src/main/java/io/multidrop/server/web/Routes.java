package io.multidrop.server.web;

import static java.util.Objects.requireNonNull;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import io.multidrop.server.history.HistoryException;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Every path that is served. Those under {@code /page/} are the page's own and may change. */
final class Routes implements HttpHandler {
  private static final Logger LOG = LoggerFactory.getLogger(Routes.class);
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";

  private final Gate gate;
  private final Served served;
  private final Layout layout;
  private final Live live;
  private final Trends trends;

  Routes(Gate gate, Served served, Leases leases, Notices notices) {
    this.gate = gate;
    this.served = served;
    layout = new Layout(served);
    live = new Live(served, layout, leases, notices);
    trends = new Trends(served);
  }

  @Override
  public void handle(HttpExchange exchange) throws IOException {
    Workers.work();
    Reply reply;
    try {
      gate.admit(exchange);
      reply = route(exchange);
    } catch (Refusal refusal) {
      reply = Reply.text(refusal.status, requireNonNull(refusal.getMessage()));
    } catch (HistoryException e) {
      reply = Reply.text(500, requireNonNull(e.getMessage()));
    } catch (RuntimeException e) {
      LOG.error("The status page failed on {}", exchange.getRequestURI().getRawPath(), e);
      reply = Reply.text(500, "Internal error. The server's log has more.");
    }
    reply.send(exchange);
  }

  private Reply route(HttpExchange exchange) throws Refusal, IOException {
    if (!List.of("GET", "HEAD").contains(exchange.getRequestMethod())) {
      exchange.getResponseHeaders().set("Allow", "GET, HEAD");
      throw new Refusal(405, "The status page is read-only. Control is over OPC UA.");
    }
    String path = exchange.getRequestURI().getRawPath();
    String from = exchange.getRequestHeaders().getFirst("Sec-Fetch-Site");
    // Another site's page cannot read the answer, but it could still put load on a line.
    if (path.startsWith("/page/") && from != null && from.endsWith("-site")) {
      throw new Refusal(403, "Only the status page itself may ask for this.");
    }
    Query query = Query.of(exchange.getRequestURI());
    return switch (path) {
      case "/" -> file("page/index.html");
      case "/metrics" -> Metrics.scrape(served);
      case "/health" -> Summary.of(served.plant()).reply();
      case "/page/layout" -> Reply.json(200, layout.current());
      case "/page/live" -> Reply.json(200, live.state(query));
      case "/page/trend" -> trends.points(query);
      case "/page/trend.csv" -> trends.csv(query);
      case "/page/uplot.js" -> file(UPLOT + "uPlot.esm.js");
      case "/page/uplot.css" -> file(UPLOT + "uPlot.min.css");
      default -> {
        if (!path.matches("/page/[a-z]+\\.(js|css|svg)")) {
          throw notFound();
        }
        yield file(path.substring(1));
      }
    };
  }

  private static Reply file(String resource) throws Refusal, IOException {
    String type =
        switch (resource.substring(resource.lastIndexOf('.') + 1)) {
          case "js" -> "text/javascript";
          case "css" -> "text/css";
          case "svg" -> "image/svg+xml";
          default -> "text/html";
        };
    try (InputStream in = Routes.class.getResourceAsStream(resource)) {
      if (in == null) {
        throw notFound();
      }
      return Reply.of(200, type + "; charset=utf-8", in.readAllBytes());
    }
  }

  private static Refusal notFound() {
    return new Refusal(404, "There is no such page. Try /, /metrics or /health.");
  }
}
