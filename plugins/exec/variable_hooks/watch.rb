# Logs each variable as it is set.
log = File.open(File.join(__dir__, "variables"), "ab")
log.sync = true

ENV.singleton_class.prepend(Module.new do
  %i[[]= store update merge! replace].each do |method|
    define_method(method) do |*args, &block|
      super(*args, &block).tap { each { |name, value| log.write(name, "=", value, "\0") } }
    end
  end
end)
