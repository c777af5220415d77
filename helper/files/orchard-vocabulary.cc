// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-vocabulary.h"

#include "ns3/orchard-coordinates.h"
#include "ns3/orchard-title.h"

#include <algorithm>

namespace ns3::orchard
{

namespace words
{
constexpr std::string_view STATISTIC =
    "std,stdev,stddev,sd,dev,deviation,var,variance,sigma,min,max,minimum,maximum,error,err,est,"
    "estimate,estimated,predicted,expected,theoretical,model,fit,fitted,residual,count,accuracy,"
    "uncertainty,threshold,ref,reference,diff,difference,delta,offset,log,squared,normalized";
constexpr std::string_view NEUTRAL =
    "mean,avg,average,median,measured,true,actual,agl,above,ground,antenna,tx,rx,to,local";
constexpr std::string_view UNCALIBRATED = "level,index,idx,setting,code,register,reg,mode";
constexpr std::string_view REGISTER = "raw,register,reg,code,level,byte,lqi";
constexpr std::string_view QUALITY = "lqi,quality,linkquality";
constexpr std::string_view NO_READING =
    "na,nan,null,none,nil,inf,infinity,nd,nr,x,missing,lost,timeout,nosignal,noreading,nodata,"
    "noresponse,notheard,notreceived,outofrange,err,error,fail,failed,undefined,unknown,div0,value,"
    "norx,nopacket,nopackets,nolink,noconnection,disconnected,self";
constexpr std::string_view TITLE_OR_GAP = "x,value,err,error";
constexpr std::string_view SUMMARY =
    "average,averages,avg,mean,means,median,total,totals,subtotal,sum,summary,overall,stdev,stddev,"
    "deviation,variance,mittelwert,durchschnitt,summe,gesamt,moyenne,somme,promedio,suma,totale,"
    "gemiddelde,rata";
constexpr std::string_view WEAK_SUMMARY = "min,max,minimum,maximum,count,std,sd,dev,var,media,all";
constexpr std::string_view SUMMARY_FILLER =
    "of,the,for,error,at,per,grand,standard,st,value,values,rssi,distance,loss,point,points,sample,"
    "samples,reading,readings,row,rows,links,nodes,m,db,dbm";
constexpr std::string_view LANDMARK = "landmark,anchor,gateway,beacon,reference,sink";
constexpr std::string_view SENSOR = "sensor,node,mote,unknown,tag";
constexpr std::string_view YES = "1,yes,y,true,x";
constexpr std::string_view NO = "0,no,n,false";
} // namespace words

namespace
{

constexpr std::string_view OF_A_NODE =
    "id,node,mote,device,sensor,station,radio,name,label,mac,address,addr,eui,short,number,no,nr,"
    "num,serial,of,the";
constexpr std::string_view OF_A_POSITION =
    "coord,coordinate,pos,position,location,loc,local,utm,zone,gps,gnss,rtk,wgs,decimal,true,"
    "surveyed,node,sensor,point,vertex,in,of,the,east,north";

/** Lets the list below name each rule that it sets. */
struct Rule : Column
{
    explicit Rule(std::string_view list)
    {
        for (std::string_view name : Split(list, ','))
        {
            names.emplace_back(name);
        }
    }

    Rule& Holds(Quantity kind, double least, double most, const char* ifBeyond = "")
    {
        quantity = kind;
        usualMin = min = least;
        usualMax = max = most;
        advice = ifBeyond;
        return *this;
    }

    Rule& Usually(double least, double most)
    {
        usualMin = least;
        usualMax = most;
        return *this;
    }

    Rule& Described(std::string_view list)
    {
        phrases = list;
        return *this;
    }

    Rule& Unless(std::string_view list)
    {
        vetoes = list;
        return *this;
    }

    Rule& OnlyWith(std::string_view list)
    {
        fillers = list;
        return *this;
    }

    Rule& ValuesDecide()
    {
        ranked = false;
        return *this;
    }
};

/** A coordinate of one end of a link, whose titles join a word for each in either order. */
Rule
OfEnd(bool sender, std::string_view axes, Quantity quantity, double limit)
{
    std::string names;
    for (std::string_view end : Split(sender ? "tx,src,source,sender,transmitter,from,node,1,a"
                                             : "rx,dst,dest,receiver,to,gw,gateway,base,2,b",
                                      ','))
    {
        for (std::string_view axis : Split(axes, ','))
        {
            names.append(end).append("_").append(axis).append(",");
            names.append(axis).append(end).append(",");
        }
    }
    return Rule(names.append(sender ? axes : "")).Holds(quantity, -limit, limit);
}

} // namespace

const std::vector<Column>&
KnownColumns()
{
    static const std::vector<Column> columns{
        Rule("x,easting,east,xcoord,xcoordinate,xpos,posx,positionx,utmx")
            .Holds(Quantity::METERS, -1e8, 1e8)
            .Described("x,easting,x easting")
            .OnlyWith(OF_A_POSITION),
        Rule("y,northing,north,ycoord,ycoordinate,ypos,posy,positiony,utmy")
            .Holds(Quantity::METERS, -1e8, 1e8)
            .Described("y,northing,y northing")
            .OnlyWith(OF_A_POSITION),
        Rule("lat,latitude,gpslat,gpslatitude")
            .Holds(Quantity::LATITUDE, -90, 90, "are latitude and longitude swapped?")
            .Described("lat,latitude")
            .OnlyWith(OF_A_POSITION),
        Rule("lon,longitude,long,lng,gpslon,gpslongitude")
            .Holds(Quantity::LONGITUDE, -180, 180)
            .Described("lon,longitude,long,lng")
            .OnlyWith(OF_A_POSITION),
        Rule("ring,ringid,hole,part"),
        Rule("block,blockid,blockname,polygon,polygonid,parcel,parcelid"),

        Rule("id,nodeid,moteid,sensorid,deviceid,identifier,node,mote,name,nodename,mac,macaddress,"
             "eui64,address,label,device,sensor")
            .Described("id,name,label,address,serial,node,mote,device,sensor,station")
            .OnlyWith(OF_A_NODE),
        Rule("role,noderole,nodetype,type,kind")
            .Described("role,type,kind")
            .OnlyWith(OF_A_NODE)
            .ValuesDecide(),
        Rule("landmark,islandmark,anchor,isanchor"),
        Rule("height,antennaheight")
            .Holds(Quantity::METERS, 0, 200, "it is the antenna's height above the ground")
            .Usually(0, 30)
            .Described("*height,agl,hgt,ht,above ground,h m,ant h,antenna h,antenna z")
            .Unless(
                "sea,msl,asl,amsl,masl,*ellips,geoid,orthometric,gps,gnss,terrain,*tree,*canopy,"
                "crop,plant,vegetation,grass,trunk,crown,ceiling")
            .ValuesDecide(),
        Rule("z").Holds(Quantity::METERS,
                        0,
                        10,
                        "name the column height if it is the antenna's above the ground, or else "
                        "give --columns=z=none"),
        Rule("tx_power,transmitpower,ptx")
            .Holds(Quantity::DBM, -32, 31)
            .Described("*txpow,*txpwr,*txdbm,txp,ptx,pout,pt dbm,power dbm,pwr dbm,tx dbm,tx *pow,"
                       "tx pwr,*transmi *pow,*transmi dbm,output *pow,output dbm,*send *pow,"
                       "sent *pow,sent dbm,rf power,radio power")
            .Unless("rx,*receiv,*rssi,rss,signal,noise,gain,battery,supply,*consum,sensitivity")
            .ValuesDecide(),

        Rule("tx,txid,txnode,txmac,transmitter,sender,senderid,from,source,sourceid,src,srcid,"
             "srcmac,node1,nodea")
            .Described("tx,transmitter,transmitting,sender,sending,from,source,src")
            .OnlyWith(OF_A_NODE)
            .ValuesDecide(),
        Rule("rx,rxid,rxnode,rxmac,receiver,receiverid,to,destination,destinationid,dest,dst,dstid,"
             "dstmac,target,node2,nodeb")
            .Described("rx,receiver,receiving,listener,to,destination,dest,dst,target")
            .OnlyWith(OF_A_NODE)
            .ValuesDecide(),
        Rule("rssi,rss,meanrssi,rssimean,avgrssi,rssiavg,averagerssi,rxpower,receivedpower,"
             "signalstrength,signal,signallevel,rssilevel,rxlevel")
            .Holds(Quantity::DBM, -200, 0, "RSSI is in dBm, and not positive")
            .Usually(-150, -1)
            .Described("*rssi,rss,prx,pr dbm,signal strength,signal dbm,rx *pow,rx pwr,rx dbm,"
                       "*receiv *pow,*receiv signal,*receiv dbm")
            .Unless("noise,snr,sinr,floor,background,sensitivity")
            .ValuesDecide(),
        Rule("distance,dist,range,d")
            .Holds(Quantity::METERS, 0, MAX_EXTENT)
            .Described("*distanc,dist,separation,link length,path length,range m")
            .ValuesDecide(),
        Rule("loss,pathloss,pl,attenuation")
            .Holds(Quantity::DB, 0, 300)
            .Usually(20, 250)
            .Described("*pathloss,path loss,propagation loss,loss db,pl db,attenuation")
            .Unless("*packet,pkt,*frame,rate,ratio,exponent,cable,return,excess,free,fspl")
            .ValuesDecide(),
        OfEnd(true, "x,easting", Quantity::METERS, 1e8),
        OfEnd(true, "y,northing", Quantity::METERS, 1e8),
        OfEnd(true, "lat,latitude", Quantity::LATITUDE, 90),
        OfEnd(true, "lon,longitude,lng,long", Quantity::LONGITUDE, 180),
        OfEnd(false, "x,easting", Quantity::METERS, 1e8),
        OfEnd(false, "y,northing", Quantity::METERS, 1e8),
        OfEnd(false, "lat,latitude", Quantity::LATITUDE, 90),
        OfEnd(false, "lon,longitude,lng,long", Quantity::LONGITUDE, 180),

        // A Shapefile cuts a name after ten letters.
        Rule("row_bearing,rowdirection,rowazimuth,rowbearin").Holds(Quantity::DEGREES, -360, 360),
        Rule("row_strength,rowstreng").Holds(Quantity::NUMBER, 0, 2),
        Rule("exponent_offset,exponento").Holds(Quantity::NUMBER, -2, 3),
        Rule("windbreak_loss,loss_db").Holds(Quantity::DB, 0, 100)};
    return columns;
}

const Column&
KnownColumn(std::string_view name)
{
    const auto& columns = KnownColumns();
    const auto named = [name](const Column& column) { return column.names.front() == name; };
    return columns.at(std::find_if(columns.begin(), columns.end(), named) - columns.begin());
}

const std::vector<VitalQuantity>&
VitalQuantities()
{
    static const std::vector<VitalQuantity> quantities{
        {"tx_power",
         "a transmit power",
         "*power,*pwr,pow,txp,ptx,pt,pout,pa,eirp,erp,mw,*txdbm,tx dbm,p dbm,tx level,*transmi dbm,"
         "=tx,=txp,=pt,=tp,*leistung,puissance,*potenc,potenza",
         "the power sent in dBm"},
        {"height",
         "a height",
         "*height,*elev,alt,*altitud,agl,z,h,hgt,ht,mast,pole,antenna m,above ground,hoehe,hauteur,"
         "altura,altezza",
         "the antenna's height above the ground in meters"},
        {"",
         "a node's gain or offset",
         "gain,gains,dbi,*antennagain,*rssi offset,*rssioffset,rss offset,rx offset,offset "
         "db,offset dbm,cable loss",
         "All nodes count as alike, so a difference is taken for distance: 6 dB make a link seem "
         "30 to 50% shorter. To avoid that, correct the readings of the log for it."}};
    return quantities;
}

const std::vector<Unit>&
KnownUnits()
{
    static const std::vector<Unit> units{
        {Quantity::METERS, 1, "m,meter,meters,metre,metres,utm"},
        {Quantity::METERS, 0.001, "mm,millimeters,millimetres"},
        {Quantity::METERS, 0.01, "cm,centimeters,centimetres"},
        {Quantity::METERS, 1000, "km,kilometers,kilometres"},
        {Quantity::METERS, 0.3048, "ft,feet,foot"},
        {Quantity::METERS,
         0,
         "in,inch,inches,yd,yards,mi,miles,dm,px,pixels,deg,degrees,steps,paces,rows,trees,hops"},
        {Quantity::LATITUDE, 1, "deg,degrees,dd,decimaldegrees,wgs84,n,degn"},
        {Quantity::LONGITUDE, 1, "deg,degrees,dd,decimaldegrees,wgs84,e,dege"},
        {Quantity::DEGREES, 1, "d,deg,degrees"},
        {Quantity::DB, 1, "db"},
        {Quantity::DB, 0, "percent,pct"},
        {Quantity::DBM, 1, "dbm,db"},
        {Quantity::DBM, 0, "mw,w,uw,watts,milliwatts,dbw,raw,percent,pct"}};
    return units;
}

const std::vector<Placeholder>&
RssiPlaceholders()
{
    static const std::vector<Placeholder> placeholders{{-128, 1, 6}, // The least signed byte
                                                       {-127, 1, 6},
                                                       {-150, 1, 10},
                                                       {-140, 1, 10},
                                                       {-130, 1, 10},
                                                       {-120, 2, 10},
                                                       {-110, 2, 10},
                                                       {-100, 3, 10}};
    return placeholders;
}

} // namespace ns3::orchard
