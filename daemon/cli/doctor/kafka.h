/* The part of `doctor` that examines the brokers and the topics. */
#pragma once

#include "cli/doctor/findings.h"
#include "settings/settings.h"

typedef struct {
    gboolean create; /* the topics that are missing */
    int partitions;
} TopicWishes;

void doctor_check_kafka(const KafkaSettings *settings, TopicWishes wishes, json_t *findings);
