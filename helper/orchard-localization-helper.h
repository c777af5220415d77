// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-deployment.h"
#include "ns3/orchard-localization-application.h"
#include "ns3/orchard-report-application.h"
#include "ns3/orchard-report-helper.h"

#include "ns3/application-container.h"
#include "ns3/node-container.h"
#include "ns3/object-factory.h"

namespace ns3::orchard
{

/**
 * Installs a LocalizationApplication on nodes with a device from RadioHelper or StackHelper. Where
 * the configuration has the default sensitivity or transmit power, it takes that of the radios.
 */
class LocalizationHelper
{
  public:
    explicit LocalizationHelper(Configuration configuration);

    void SetAttribute(const std::string& name, const AttributeValue& value);
    ApplicationContainer Install(const NodeContainer& nodes) const;

  private:
    std::shared_ptr<const Configuration> m_configuration;
    ObjectFactory m_factory;
};

} // namespace ns3::orchard
