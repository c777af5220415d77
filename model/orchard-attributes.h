// SPDX-License-Identifier: GPL-2.0-only

#pragma once

/** @file Tells the attributes that a user chose from those left alone, so that none is overwritten.
 */

#include "ns3/attribute.h"
#include "ns3/object-base.h"
#include "ns3/type-id.h"

#include <map>
#include <string>

namespace ns3::orchard
{

/**
 * The default that the user gave an attribute with Config::SetDefault, on the command line or in
 * NS_ATTRIBUTE_DEFAULT, even if it equals ns-3's own. Null if the attribute was left alone.
 *
 * @param name in full, as in ns3::ArpCache::MaxRetries
 */
Ptr<const AttributeValue> ChosenDefault(const std::string& name);

/** Every such attribute, by its full name, with its value as text. */
std::map<std::string, std::string> ChosenDefaults();

/** Sets attributes to values that the module derives, unless the user has chosen them. */
class DerivedAttributes
{
  public:
    /**
     * Leaves the attribute alone if the user chose its default, or has changed it since the last
     * call.
     *
     * @param object whose attribute it is
     * @param name the attribute's full name
     * @param value as text
     */
    void Fill(ObjectBase& object, const std::string& name, const std::string& value);

  private:
    std::map<std::pair<const ObjectBase*, std::string>, std::string> m_given;
};

/** The value of an attribute, as text. */
std::string GetAttributeText(const ObjectBase& object, const std::string& name);

} // namespace ns3::orchard
