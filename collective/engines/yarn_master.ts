/** Java source, kept in a module because JSR and compiled binaries carry no other files. */
export const MASTER_SOURCE = `\
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.util.*;
import java.util.concurrent.*;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.yarn.api.records.*;
import org.apache.hadoop.yarn.client.api.*;
import org.apache.hadoop.yarn.client.api.AMRMClient.ContainerRequest;
import org.apache.hadoop.yarn.conf.YarnConfiguration;

/**
 * An unmanaged application master, which runs beside the launcher and does as yarn.ts says. YARN
 * hands out containers only over Hadoop's own RPC, so this much is Java. It is run from source.
 *
 * <p>It reads "start TASK SCRIPT NAME=VALUE...", with the script in Base64, "stop TASK" and "end
 * STATUS". It writes "ready APPLICATION" and "ended TASK STATUS DIAGNOSTICS".
 */
class Master {
  static final int POLL_MS = 250;
  static final int PARTING_MS = 10_000;

  final PrintStream launcher = System.out;
  final BlockingQueue<String> orders = new LinkedBlockingQueue<>();
  final YarnConfiguration configuration = new YarnConfiguration();
  final AMRMClient<ContainerRequest> scheduler = AMRMClient.createAMRMClient();
  final NMClient nodes = NMClient.createNMClient();
  final Deque<String[]> waiting = new ArrayDeque<>();
  final Map<ContainerId, String> running = new HashMap<>();
  ContainerRequest request;

  /** The arguments are the application's name and queue, and a worker's MiB and cores. */
  public static void main(String[] args) {
    try {
      new Master().run(args[0], args[1], Long.parseLong(args[2]), Integer.parseInt(args[3]));
      System.exit(0);
    } catch (Exception error) {
      System.err.println("YARN: " + firstLine(error.toString()));
      System.exit(1);
    }
  }

  void run(String name, String queue, long memory, int cores) throws Exception {
    System.setOut(System.err);
    new Thread(this::readOrders).start();
    Resource size = Resource.newInstance(memory, cores);
    request = new ContainerRequest(size, null, null, Priority.newInstance(0));
    ApplicationId application = submit(name, queue, size);
    scheduler.init(configuration);
    scheduler.start();
    nodes.init(configuration);
    nodes.start();
    scheduler.registerApplicationMaster("", 0, "");
    launcher.println("ready " + application);
    FinalApplicationStatus status = FinalApplicationStatus.FAILED;
    try {
      status = serve();
    } finally {
      scheduler.unregisterApplicationMaster(status, "", "");
    }
  }

  /** The input ends even if the launcher is killed, and Hadoop may be retrying for minutes then. */
  void readOrders() {
    new BufferedReader(new InputStreamReader(System.in)).lines().forEach(orders::add);
    orders.add("end KILLED");
    CompletableFuture.delayedExecutor(PARTING_MS, TimeUnit.MILLISECONDS)
        .execute(() -> System.exit(1));
  }

  ApplicationId submit(String name, String queue, Resource size) throws Exception {
    YarnClient client = YarnClient.createYarnClient();
    client.init(configuration);
    client.start();
    YarnClientApplication created = client.createApplication();
    Resource most = created.getNewApplicationResponse().getMaximumResourceCapability();
    if (size.getMemorySize() > most.getMemorySize()
        || size.getVirtualCores() > most.getVirtualCores()) {
      throw new Exception("A worker asks for " + size + ", and the limit is " + most + ".");
    }
    ApplicationSubmissionContext context = created.getApplicationSubmissionContext();
    context.setApplicationName(name);
    context.setApplicationType("Copse");
    context.setQueue(queue);
    context.setUnmanagedAM(true);
    context.setAMContainerSpec(
        ContainerLaunchContext.newInstance(null, null, null, null, null, null));
    ApplicationId id = client.submitApplication(context);
    // The token comes once the attempt is launched.
    for (; client.getAMRMToken(id) == null; Thread.sleep(POLL_MS)) {
      ApplicationReport report = client.getApplicationReport(id);
      if (report.getFinishTime() > 0) throw new Exception(report.getDiagnostics());
    }
    UserGroupInformation.getCurrentUser().addToken(client.getAMRMToken(id));
    return id;
  }

  FinalApplicationStatus serve() throws Exception {
    while (true) {
      String line = orders.poll(POLL_MS, TimeUnit.MILLISECONDS);
      for (; line != null; line = orders.poll()) {
        String[] order = line.split(" ");
        if (order[0].equals("end")) return FinalApplicationStatus.valueOf(order[1]);
        if (order[0].equals("stop")) {
          stop(order[1]);
        } else {
          waiting.add(order);
          scheduler.addContainerRequest(request);
        }
      }
      var news = scheduler.allocate(0);
      for (Container container : news.getAllocatedContainers()) start(container);
      for (ContainerStatus ended : news.getCompletedContainersStatuses()) {
        String task = running.remove(ended.getContainerId());
        if (task != null) report(task, ended.getExitStatus(), ended.getDiagnostics());
      }
    }
  }

  void start(Container container) {
    String[] order = waiting.poll();
    if (order == null) {
      scheduler.releaseAssignedContainer(container.getId());
      return;
    }
    scheduler.removeContainerRequest(request);
    Map<String, String> environment = new HashMap<>();
    for (int i = 3; i < order.length; i++) {
      String[] pair = order[i].split("=", 2);
      environment.put(pair[0], pair[1]);
    }
    // YARN puts the command between double quotes as it is, which only Base64 survives.
    String command = "echo " + order[2] + " | base64 -d >worker.sh && "
        + "exec /bin/sh worker.sh 1><LOG_DIR>/stdout 2><LOG_DIR>/stderr";
    try {
      nodes.startContainer(
          container,
          ContainerLaunchContext.newInstance(
              Map.of(), environment, List.of(command), null, null, null));
      running.put(container.getId(), order[1]);
    } catch (Exception error) {
      scheduler.releaseAssignedContainer(container.getId());
      report(order[1], ContainerExitStatus.ABORTED, error.toString());
    }
  }

  void stop(String task) {
    if (waiting.removeIf(order -> order[1].equals(task))) {
      scheduler.removeContainerRequest(request);
      report(task, ContainerExitStatus.ABORTED, "It has had no container.");
    }
    running.forEach((container, owner) -> {
      if (owner.equals(task)) scheduler.releaseAssignedContainer(container);
    });
  }

  void report(String task, int status, String diagnostics) {
    launcher.println("ended " + task + " " + status + " " + firstLine(diagnostics));
  }

  static String firstLine(String text) {
    return text == null ? "" : text.strip().lines().findFirst().orElse("");
  }
}
`;
