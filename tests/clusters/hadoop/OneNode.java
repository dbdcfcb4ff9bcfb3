import java.nio.file.*;
import java.util.TreeMap;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.apache.hadoop.yarn.server.nodemanager.NodeManager;
import org.apache.hadoop.yarn.server.resourcemanager.ResourceManager;

/**
 * A resource manager and a node manager on loopback. It writes yarn-site.xml into the folder that
 * it is given, prints "ready", and runs until its standard input ends. For each line there, it
 * prints the status of the latest application.
 */
class OneNode {
  public static void main(String[] args) {
    try {
      run(Path.of(args[0]));
    } catch (Throwable error) {
      error.printStackTrace();
    }
    Runtime.getRuntime().halt(0);
  }

  static void run(Path folder) throws Exception {
    YarnConfiguration settings = new YarnConfiguration();
    for (String service : new String[] {
      "resourcemanager", "resourcemanager.scheduler", "resourcemanager.resource-tracker",
      "resourcemanager.admin", "resourcemanager.webapp",
      "nodemanager", "nodemanager.localizer", "nodemanager.webapp"
    }) {
      settings.set("yarn." + service + ".address", "127.0.0.1:0");
    }
    for (String pair : new String[] {
      "resourcemanager.hostname=127.0.0.1",
      "nodemanager.hostname=127.0.0.1",
      "nodemanager.local-dirs=" + folder.resolve("local"),
      "nodemanager.log-dirs=" + folder.resolve("logs"),
      "nodemanager.resource.memory-mb=8192",
      "nodemanager.vmem-check-enabled=false",
      "nodemanager.disk-health-checker.enable=false",
      "resourcemanager.nodemanagers.heartbeat-interval-ms=100",
      "scheduler.capacity.root.queues=default",
      "scheduler.capacity.root.default.capacity=100"
    }) {
      settings.set("yarn." + pair.split("=", 2)[0], pair.split("=", 2)[1]);
    }
    ResourceManager manager = new ResourceManager();
    manager.init(settings);
    manager.start();
    // It has now put the ports that it has bound into its settings.
    NodeManager node = new NodeManager();
    node.init(new YarnConfiguration(manager.getConfig()));
    node.start();
    // The folder is on this process's class path too, so the file must never be seen half written.
    Path draft = folder.resolve("draft.xml");
    try (var site = Files.newOutputStream(draft)) {
      manager.getConfig().writeXml(site);
    }
    Files.move(draft, folder.resolve("yarn-site.xml"));
    System.out.println("ready");
    while (System.in.read() >= 0) {
      var applications = new TreeMap<>(manager.getRMContext().getRMApps());
      System.out.println(applications.lastEntry().getValue().getFinalApplicationStatus());
    }
    node.stop();
  }
}
