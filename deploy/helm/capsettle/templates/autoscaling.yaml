{{- range $name := append (include "capsettle.services" . | splitList " ") "gateway" }}
{{- $this := list $ $name }}
{{- $settings := include "capsettle.settings" $this | fromYaml }}
{{- $scaling := $settings.autoscaling }}
{{- if $scaling.enabled }}
{{- if or (lt (int $settings.replicas) 1) (gt (int $settings.replicas) (int $scaling.maxReplicas)) }}
{{- fail (printf "With autoscaling, the replicas of %s are its fewest, and must be from 1 to autoscaling.maxReplicas." $name) }}
{{- end }}
---
{{- /* One gateway at a time reads the facts queue, so more of them would not shorten it. */}}
{{- if and ($.Capabilities.APIVersions.Has "keda.sh/v1alpha1") (ne $name "gateway") }}
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  {{- include "capsettle.metadata" $this | nindent 2 }}
spec:
  scaleTargetRef: {name: {{ include "capsettle.name" $ }}-{{ $name }}}
  minReplicaCount: {{ $settings.replicas }}
  maxReplicaCount: {{ $scaling.maxReplicas }}
  triggers:
    - type: rabbitmq
      metadata:
        protocol: amqp
        host: {{ $.Values.rabbitmq.tls | ternary "amqps" "amqp" }}://{{ include "capsettle.brokerAddress" $ }}
        usernameFromEnv: BROKER_USER
        passwordFromEnv: BROKER_PASSWORD
        queueName: capsettle.{{ $name }}
        mode: QueueLength
        value: "{{ int $scaling.queueLength }}"
{{- else }}
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  {{- include "capsettle.metadata" $this | nindent 2 }}
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: {{ include "capsettle.name" $ }}-{{ $name }}}
  minReplicas: {{ $settings.replicas }}
  maxReplicas: {{ $scaling.maxReplicas }}
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: {{ $scaling.cpuPercent }}}
{{- end }}
{{- end }}
{{- end }}
